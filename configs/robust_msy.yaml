# Robust reference points for blue crab. What is the lowest crab MSY that the data allow?
#
# Every value below is a default, so any of them may be left out. Paths are relative to this file.
experiment: robust_msy

# Seed of every random stream. [setting]
seed: 1

# profile fits the assessment to `data`; lognormal needs only `estimates`. [setting]
method: profile

# Levels of precaution, as shares. [setting]
precaution: [0, 0.02, 0.04, 0.06, 0.08, 0.1, 0.12, 0.14, 0.16, 0.18, 0.2, 0.22, 0.24, 0.26, 0.28, 0.3, 0.32,
  0.34, 0.36, 0.38, 0.4, 0.42, 0.44, 0.46, 0.48, 0.5, 0.52, 0.54, 0.56, 0.58, 0.6, 0.62, 0.64, 0.66, 0.68,
  0.7, 0.72, 0.74, 0.76, 0.78, 0.8, 0.82, 0.84, 0.86, 0.88, 0.9, 0.92, 0.94, 0.96, 0.98]

# The finding is for the level nearest this one. [setting]
focus_precaution: 0.9

# Solve that level alone, which makes the cells of a large sweep cheaper. [setting]
focus_only: false

# A female F whose precaution to report, or null (per year). [published: Discussion]
target_f: 0.66

# M, of both stages unless recruits have their own (per year). [published: Appendix A]
# Range: 0.6 to 1.2, likeliest 0.9 [assumed: a third either way]
natural_mortality: 0.9

# M at age 0; null for the same as natural_mortality (per year). [published: Appendix A]
recruit_natural_mortality: null

# η, F at age 0 over F at age 1+. [published: Appendix A]
# Range: 0.3 to 0.9, likeliest 0.6 [derived: Appendix A: 0.3 is its lower bound, and 90% of recruits reach the
# fishery within the year]
partial_recruitment: 0.6

# κ, the share of the year's mortality before spawning. [published: Appendix A]
spawning_time: 0.37

# Share of recruits that are female. [published: Huang et al. 2015, Table 2]
female_share: 0.52

# Male F over female F, in years without catch by sex (A13). The lognormal method uses the mean.
f_ratio:
  # Mean. [assumed: chosen to give the published MSY and F_MSY]
  # Range: 1 to 1.5 [assumed]
  mean: 1.25
  # SD between years. [assumed]
  # Range: 0.15 to 0.45 [assumed]
  sd: 0.3
  # First and last year from whose fitted F to take the mean and SD instead; the paper uses [1994, 2006].
  # [assumed]
  years: null

# Male F over female F at MSY: a number, mean (of the last 10 fitted years), or last_year. [assumed: the paper
# takes last_year, the worst-known number in the fit]
# Range: one of mean, last_year [assumed]
msy_f_ratio: mean

# Survey series, each named as its column in `data`. [assumed: the layout and the CV of dredged adults are
# Appendix A's; the other SDs are ours]
# Range of dredge_recruits.sd: 0.1 to 0.4 [assumed]
# Range of dredge_females.catchability: lognormal, log sd 0.1 [assumed: the survey may not count every crab
# once]
# Range of dredge_males.catchability: lognormal, log sd 0.1 [assumed: the survey may not count every crab
# once]
surveys:
  dredge_recruits: {stage: recruits, error: normal, sd: 0.2}
  dredge_females: {stage: adults, sex: female, error: normal, sd: 0.1, catchability: 1}
  dredge_males: {stage: adults, sex: male, error: normal, sd: 0.1, catchability: 1}
  maryland_recruits: {stage: recruits, sd: 0.3, timing: 0.67}
  maryland_females: {stage: adults, sex: female, sd: 0.3, timing: 0.67}
  maryland_males: {stage: adults, sex: male, sd: 0.3, timing: 0.67}
  virginia_recruits: {stage: recruits, sd: 0.3}
  virginia_females: {stage: adults, sex: female, sd: 0.3}
  virginia_males: {stage: adults, sex: male, sd: 0.3}

# Column of `data` with each year's CV of catch; it replaces catch_sd. [setting]
catch_cv_column: null

# Catch and surveys by year; an empty cell is a missing value. [assumed: simulated from the published
# parameters, in the paper's layout]
data: data/robust_msy_simulated.csv

# Log-scale SD of the catch. [published: Appendix A]
catch_sd: 0.1

# Unreported catch, as a share of the commercial catch. [published: Appendix A]
# Range: 0.04 to 0.16, likeliest 0.08 [assumed: half to double]
recreational_share: 0.08

# σ_R, the log-scale SD of recruitment, in the fit.
recruitment_sd:
  # A value to hold it at; null estimates it. [assumed]
  fixed: null
  # Lower bound of the estimate, which has a false optimum at zero. [assumed]
  minimum: 0.1

# Tune the SD of each lognormal survey until it equals that of its residuals. [setting]
reweight: false

# Starting points of the fit; all but the first are jittered. [setting]
starts: 5

# Points on the ω path that cross-checks the curve; 0 skips it. [setting]
omega_steps: 10

# Years to peel off, one at a time; 0 skips it. [setting]
retrospective_years: 5

# An assessment's results, for the lognormal method.
estimates:
  # Ricker α (recruits per female spawner). [published: Huang et al. 2015, Table 2]
  alpha: 26.673
  # Ricker β (per million). [derived: Huang et al. 2015, Table 2, read as per ten million]
  beta: 0.0052
  # Log-scale SD of recruitment. [published: Huang et al. 2015, Table 2]
  recruitment_sd: 0.339
  # Coefficient of variation of MSY. [published: Results]
  msy_cv: 0.31
  # Coefficient of variation of F_MSY, which overfishing_probability needs. The paper gives none. [setting]
  f_msy_cv: null

# Projections of the stock under the robust F, and under a quota.
closed_loop:
  # Projections under each level's F and quota; 0 skips them. [setting]
  replicates: 300
  # Length of a projection (years). [setting]
  years: 50
  # A stock has collapsed if its adult females end below this share of their unfished number. [assumed]
  # Range: 0.05 to 0.2 [assumed]
  collapse_share: 0.1
  # The hardest that the fleet can fish to take a quota (multiples of F_MSY). [assumed]
  # Range: 2 to 5 [assumed]
  highest_f: 3
