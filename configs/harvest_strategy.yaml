# Harvest strategy evaluation. Which harvest rule earns most from your stock within a risk limit?
#
# Every value below is a default, so any of them may be left out. Paths are relative to this file.
experiment: harvest_strategy

# Seed of every random stream. [setting]
seed: 1

# Futures simulated, the same ones for every rule. [setting]
replicates: 1000

# Years projected (years). [setting]
years: 50

# Replicates whose every year is stored, and which give the quantiles by year. [setting]
trajectories: 1000

# The rules to compare, by name. [assumed]
rules:
  at_fmsy: {rule: constant_f, f_over_fmsy: 1}
  council: {rule: ramp, spr: 0.5, p_star: 0.45}
  cautious: {rule: constant_f, f_over_fmsy: 0.5}
  quota: {rule: constant_catch, catch_over_msy: 0.6}
  index: {rule: index_slope}

# Your own rules' functions: a Python file, or a list such as [package.module:name]. [assumed]
own_rules: null

# Years between advice (years). [assumed]
interval: 1

# The risk that a rule must keep within.
risk:
  # Depletion that the stock should stay above. [assumed: the west coast rule for rockfish]
  limit: 0.25
  # Greatest chance of being below it that is accepted. [assumed: ICES's]
  tolerance: 0.05
  # That chance: risk_1 in the mean year, risk_2 ever, risk_3 in the worst year. [assumed: ICES's]
  measure: risk_3
  # The years that count: all, first_10 or last_10. [assumed]
  period: all

# Revenue and cost.
economics:
  # Price when the catch is MSY ($/kg). [assumed]
  price: 2
  # Fall in price, in per cent, for 1% more landed. [assumed]
  # Range: 0 to 0.5 [assumed]
  flexibility: 0.2
  # Cost of a year at F = 1; null follows cost_share ($). [assumed]
  cost_per_f: null
  # Cost over revenue, when the stock is held at MSY. [assumed]
  # Range: 0.2 to 0.8 [assumed]
  cost_share: 0.5

# Discounts profit to the first year (per year). [published: section 2.3.3]
discount_rate: 0.05

# A Report.sso of Stock Synthesis 3.24 or 3.30, in place of stock. [assumed]
stock_synthesis: null

# With a report: the forecast year to start from; null is the first. Otherwise only a label. [assumed]
first_year: null

# A stock by its life history; these are canary rockfish.
# Range of depletion: 0.3 to 0.5 [assumed: about the error of an assessment]
# Range of steepness: 0.35 to 0.72 [assumed: seldom well estimated]
stock:
  # R0, of both sexes (thousands). [derived: gives Table 2.1's unfished spawning biomass, which its own R0 of
  # 3335 does not]
  unfished_recruits: 3181.24
  # h of Beverton–Holt recruitment. [published: Table 2.1]
  steepness: 0.511
  # σR, the standard deviation of log recruitment. [published: Table 2.1]
  recruitment_sd: 0.5
  # Age at which half the females are mature (years). [published: Table 2.1]
  age_at_maturity: 8
  # Slope of the logit of maturity (per year). [published: Table 2.1]
  maturity_slope: 0.25
  # X in weight = X·length^Y (kg at 1 cm). [published: Table 2.1]
  weight_coefficient: 1.6e-05
  # Y in weight = X·length^Y. [published: Table 2.1]
  weight_exponent: 3.03
  # Growth and natural mortality of females.
  female:
    # L∞ of von Bertalanffy's growth curve (cm). [published: Table 2.1]
    asymptotic_length: 60
    # k of that curve (per year). [published: Table 2.1]
    growth_rate: 0.131
    # a0 of that curve (years). [published: Table 2.1]
    age_at_zero_length: 0.102
    # Natural mortality to age 6 (per year). [derived: Table 2.1 misprints it as 0.6]
    young_mortality: 0.06
    # Natural mortality from age 15; a straight line joins them (per year). [published: Table 2.1]
    old_mortality: 0.097
  # Growth and natural mortality of males. [published: Table 2.1]
  male:
    # L∞ of von Bertalanffy's growth curve (cm).
    asymptotic_length: 52
    # k of that curve (per year).
    growth_rate: 0.17
    # a0 of that curve (years).
    age_at_zero_length: 0.202
    # Natural mortality to age 6 (per year). [derived: Table 2.1 misprints it as 0.6]
    young_mortality: 0.06
    # Natural mortality from age 15; a straight line joins them (per year).
    old_mortality: 0.06
  # Spawning biomass over the unfished at the start, at equilibrium; not used if there is a catch_history.
  # [assumed: the west coast target for rockfish]
  depletion: 0.4
  # One M for all fish, in place of the sexes' own (per year). [assumed]
  natural_mortality: null
  # With 1, every fish grows and spawns as a female. [published: section 2.2.1]
  sexes: 2
  # Age of the plus group (years). [published: equation 2.1]
  oldest_age: 40
  # No younger fish spawns (years). [published: equation 2.3]
  first_spawning_age: 2
  # Each fleet's selectivity at length, and its share of F. [assumed: canary's deep-water trawl, approximated
  # from the figures of the 2007 assessment]
  fleets: {trawl: {length_50: 44, length_95: 49}}

# Catches that are taken from the unfished stock, in place of stock.depletion. [assumed]
catch_history: null

# True numbers at the start, over those that the report or the catch history gives. [assumed]
# Range: lognormal, log sd 0.25 [assumed: about the error of an assessment]
starting_abundance: 1

# σR; null is the stock's own. [assumed]
# Range: 0.3 to 0.9 [assumed: the span of most groundfish assessments]
recruitment_sd: null

# Correlation of log recruitment from one year to the next. [assumed]
# Range: 0 to 0.7 [assumed]
recruitment_autocorrelation: 0.4

# Error in the stock that the rules see.
# Range of bias: -0.2 to 0.2 [assumed]
assessment_error:
  # Standard deviation of the log of estimated over true biomass. [assumed]
  # Range: 0 to 0.6 [assumed]
  log_sd: 0.3
  # Correlation of that error from one year to the next. [assumed]
  # Range: 0.3 to 0.9 [assumed]
  autocorrelation: 0.7
  # Mean of estimated over true biomass, less 1. [assumed]
  bias: 0

# Error in the yearly index of total biomass.
# Range of log_sd: 0.1 to 0.4 [assumed]
index_error:
  # Standard deviation of the log of the index, given the biomass. [assumed]
  log_sd: 0.2

# How the catch strays from the advice.
# Range of log_sd: 0 to 0.2 [assumed]
implementation_error:
  # Standard deviation of the log of catch over advice. [assumed]
  log_sd: 0
  # Mean of catch over advice, less 1. [assumed]
  bias: 0

# The most that the fleets can fish (per year). [assumed]
max_f: 1.5

# The priors of the rule dbsra.
dbsra:
  # Draws of DB-SRA for each advice. [setting]
  draws: 100
  # Lag of production; null is the stock's own age at maturity (years). [assumed]
  age_at_maturity: null
  # Prior of M; null centres it on the stock's own, with a log_sd of 0.4 (per year). [assumed]
  natural_mortality: null
  # Prior of F_MSY/M. [assumed]
  # Range of median: lognormal, log sd 0.2 [assumed: the spread of the prior itself]
  fmsy_over_m:
    # Median.
    median: 0.8
    # Standard deviation of the logarithm; 0 fixes the value.
    log_sd: 0.2
  # Prior of B_MSY/K. [assumed]
  # Range of mean: normal, sd 0.05 [assumed: the spread of the prior itself]
  bmsy_over_k:
    # Mean.
    mean: 0.4
    # Standard deviation; 0 fixes the value.
    sd: 0.05
  # Mean of the prior of depletion in every year; null follows the stock's own. [assumed]
  fixed_depletion: null
  # Standard deviation of the prior of depletion. [assumed]
  depletion_sd: 0.1
