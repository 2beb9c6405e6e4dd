# Canary rockfish retrospective. What if canary rockfish had had catch rules from 1981?
#
# Every value below is a default, so any of them may be left out. Paths are relative to this file.
experiment: canary_retrospective

# Seed of every random stream. [setting]
seed: 1

# Runs with recruitment and assessment error, beside the one without; 0 for none. [setting]
replicates: 20

# This many replicates are run again with no assessment error, to show what that error costs. [setting]
control_replicates: 10

# Ways to set canary's limit; historical is always run, as the baseline. [published: section 2.2]
scenarios: [historical, data_rich, data_moderate]

# Discounts profit to the fleet's first year (per year). [published: section 2.3.3]
discount_rate: 0.05

# Depletion below which the stock is overfished. [assumed: the west coast rule for rockfish]
overfished_level: 0.25

# The 40-10 rule on F50%, whose reference points also serve the Kobe plot.
data_rich:
  # Share of unfished spawning per recruit that the target F leaves. [published: section 2.2.1.1]
  spawning_per_recruit: 0.5
  # Depletion below which the limit is cut. [published: equation 2.8]
  threshold: 0.4
  # Depletion at which the limit is zero. [published: equation 2.8]
  cutoff: 0.1

# DB-SRA, redone each year on the catches so far.
# Range of fixed_depletion: one of None, 0.3, 0.4, 0.5, 0.6 [assumed: the paper does not say what DB-SRA was
# told]
data_moderate:
  # Draws of DB-SRA in each year; a power of two is spread evenly, and any other at random. [setting]
  draws: 128
  # Lag of production (years). [published: Table 2.1]
  age_at_maturity: 8
  # Prior of M (per year). [assumed]
  # Range of median: lognormal, log sd 0.4 [assumed: the spread of the prior itself]
  natural_mortality:
    # Median.
    median: 0.06
    # Standard deviation of the logarithm; 0 fixes the value.
    log_sd: 0.4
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

# Error in the stock that the rules see, in replicates.
assessment_error:
  # Standard deviation of the log of estimated over true biomass. [assumed]
  # Range: 0 to 0.6 [assumed]
  log_sd: 0.3
  # Correlation of that error from one year to the next. [assumed]
  # Range: 0.3 to 0.9 [assumed]
  autocorrelation: 0.7

# Canary catch in every year, from the unfished stock to the fleet's last year. [derived: means over periods
# of the 2009 assessment's catches]
catch_history: data/canary_catch.csv

# Biology of canary rockfish.
# Range of unfished_recruits: 3,100 to 3,335 [assumed: up to Table 2.1's own R0]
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

# Selectivity at length of every strategy but shrimp. [assumed: approximated from the figures of the 2007
# assessment]
# Range of length_50: a factor, 0.93 to 1.05 [assumed: read from figures]
selectivity: data/canary_selectivity.csv

# Selectivity at age of SH, equation 2.13.
shrimp_selectivity:
  # For females.
  female:
    # α (per year). [published: section 2.2.2.1]
    steepness: 2
    # β (years). [published: section 2.2.2.1]
    peak_age: 5
    # γ. [published: section 2.2.2.1]
    shape: 0.2
  # For males. [published: section 2.2.2.1]
  male:
    # α (per year).
    steepness: 2.1
    # β (years). [published: section 2.2.2.1]
    peak_age: 5
    # γ.
    shape: 0.14

# Length and cost of a trip; its years are the fleet's. [assumed: a demonstration, built to the mean landings
# and prices in PacFIN]
# Range of cost_per_trip: a factor, lognormal, log sd 0.3 [assumed: the lengths of trips are made up]
strategies: data/trawl_fleet_strategies.csv

# What a trip lands; nothing where there is no row. [assumed: a demonstration, built to the mean landings and
# prices in PacFIN]
# Range of price: a factor, lognormal, log sd 0.1 [assumed: PacFIN's means over periods]
landings: data/trawl_fleet_landings.csv

# Strategies and capacity of each sub-fleet. [assumed: a demonstration, built to the mean landings and prices
# in PacFIN]
# Range of capacity: a factor, 1 to 1.2 [assumed: with less room the fleet could not take its own history]
sub_fleets: data/trawl_fleet_sub_fleets.csv

# Limits on the other species; none where there is no row. [assumed: a demonstration, built to the mean
# landings and prices in PacFIN]
# Range of limit: a factor, 1 to 1.2 [assumed: with less room the fleet could not take its own history]
limits: data/trawl_fleet_limits.csv

# How canary per trip follows biomass; a strategy with no row keeps its rate in landings. [published: Table
# 2.4]
canary_rates: data/canary_rates.csv
