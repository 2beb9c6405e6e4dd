# Depletion-based stock reduction analysis. What overfishing limit does a catch history support?
#
# Every value below is a default, so any of them may be left out. Paths are relative to this file.
experiment: dbsra

# Seed of every random stream. [setting]
seed: 1

# Catch in every year since the stock was unfished. [derived: canary rockfish to 1980, as means over periods
# of the 2009 assessment's catches]
catch_history: data/dbsra_catch.csv

# Draws from the priors. [setting]
draws: 10000

# Lag of production (years). [assumed: canary rockfish's, from Table 2.1]
# Range: 6 to 10 [assumed]
age_at_maturity: 8

# Prior of M (per year). [assumed: chosen for canary rockfish]
# Range of median: lognormal, log sd 0.4 [assumed: the spread of the prior itself]
natural_mortality:
  # Median.
  median: 0.06
  # Standard deviation of the logarithm; 0 fixes the value.
  log_sd: 0.4

# Prior of F_MSY/M. [assumed: chosen for canary rockfish]
# Range of median: lognormal, log sd 0.2 [assumed: the spread of the prior itself]
fmsy_over_m:
  # Median.
  median: 0.8
  # Standard deviation of the logarithm; 0 fixes the value.
  log_sd: 0.2

# Prior of B_MSY/K. [assumed: chosen for canary rockfish]
# Range of mean: normal, sd 0.05 [assumed: the spread of the prior itself]
bmsy_over_k:
  # Mean.
  mean: 0.4
  # Standard deviation; 0 fixes the value.
  sd: 0.05

# Prior of the share of K that is left in depletion_year. [assumed: chosen for canary rockfish]
# Range of mean: 0.2 to 0.6 [assumed: the catches cannot check it]
depletion:
  # Mean.
  mean: 0.4
  # Standard deviation; 0 fixes the value.
  sd: 0.1

# Year at whose start depletion holds; null is the one after the last catch. [assumed]
depletion_year: null

# Draws that need a larger K are rejected; null sets no limit (t). [assumed]
largest_k: null
