# Bayesian surplus production with a marine reserve. Did a marine reserve raise growth or cut catchability?
#
# Every value below is a default, so any of them may be left out. Paths are relative to this file.
experiment: gag_reserve

# Seed of every random stream. [setting]
seed: 1

# Harvest and effort by period; simulated when absent. [setting]
data: null

# collapsed, or the paper's slower gibbs. [setting]
sampler: collapsed

# Chains, each from a start of its own. [setting]
chains: 4

# Draws of each chain, after the burn-in. [setting]
draws: 10000

# Iterations that tune each chain, and are left out. [setting]
burn_in: 5000

# A chain with more draws is thinned evenly, to this or fewer. [setting]
most_stored: 100000

# Uniform priors, each as [low, high]; one number fixes a parameter.
priors:
  # Intrinsic growth per period; auto is [0, 2] with data, and equation 12's [0, 1] without. [assumed]
  r: auto
  # Catchability, in the data's units; null is no bound. [published: equation 12]
  q: [0, null]
  # r/(qK), in the data's units; null is no bound. [published: equation 12]
  k: [0, null]
  # Elasticity of harvest to effort; auto is [0, 2] with data, and equation 12's [0, 1] without. [assumed]
  alpha: auto
  # The reserve's factor on growth; auto is [0.1, 5] with data, and equation 12's [1, 2] without. [assumed]
  gamma1: auto
  # The reserve's factor on catchability; auto is [0.1, 5] with data, and equation 12's [0.5, 1] without.
  # [assumed]
  gamma2: auto

# Standard deviation of the error in harvest, if known; estimated when absent. [setting]
sigma: null

# Whether data also get a quick fit that allows for noise and seasons. [setting]
noise_check: true

# The truth behind the simulated data; unused with data.
simulation:
  # Length of the series. [published: simulated study]
  periods: 500
  # Periods before the reserve. [published: simulated study]
  reserve_after: 300
  # Intrinsic growth (per period). [published: Table 1]
  r: 0.08
  # Catchability. [published: Table 1]
  q: 0.005
  # r/(qK), for carrying capacity K. [published: Table 1]
  k: 0.032
  # Elasticity of harvest to effort. [published: Table 1]
  alpha: 0.3
  # The reserve's factor on growth. [published: Table 1]
  gamma1: 1.2
  # The reserve's factor on catchability. [published: Table 1]
  gamma2: 0.95
  # Standard deviation of the error in harvest. [assumed]
  # Range: 0.02 to 0.1 [assumed]
  sigma: 0.05
  # Median of effort, which is lognormal and independent. [assumed]
  # Range: 50 to 200 [assumed]
  effort_median: 100
  # Standard deviation of the log of effort. [assumed]
  # Range: 0.5 to 1.2 [assumed]
  effort_spread: 1
