# Stock status from catches and noisy indices. Is the stock overfished, what catch can it sustain, and did a
# reserve help?
#
# Every value below is a default, so any of them may be left out. Paths are relative to this file.
experiment: surplus_production

# Seed of every random stream. [setting]
seed: 1

# Catch by period, with any one index; simulated when absent. [setting]
data: null

# Any number of indices, a row to each value. [setting]
indices: null

# Series that are not fitted. [setting]
leave_out: []

# A period with no catch: refuse or interpolate. [setting]
missing_catch: refuse

# 12 for months; null takes it from the dates, or else takes periods for years. [setting]
periods_per_year: null

# Pairs of sines and cosines in each index's cycle within the year; 0 for none. [setting]
seasonal_harmonics: 2

# An SD of the log that is added, in squares, to every index's cv. [setting]
added_cv: 0

# Where production peaks: 0.5 is Schaefer's curve, 0.368 Fox's; or a prior. [assumed]
# Range: 0.3 to 0.55 [assumed]
bmsy_over_k: 0.5

# Each is a fixed value, {median, log_sd} or [low, high]; auto is from auto_priors.
priors:
  # Intrinsic growth (per period). [setting]
  r: auto
  # Carrying capacity, K (catch units). [setting]
  carrying_capacity: auto
  # Median of the first period's biomass over K. [assumed]
  # Range: 0.7 to 1 [assumed]
  first_depletion: 1
  # SD of the log of biomass about its prediction (per period). [setting]
  process_sd: auto
  # Each index's own SD of the log, beside its cv and added_cv. [setting]
  observation_sd: auto
  # Catchability: flat_in_log, or JABBA's uniform. [assumed]
  # Range: one of flat_in_log, uniform [assumed]
  q: flat_in_log
  # By series, a prior for a q that is known, as a survey's may be. [setting]
  known_q: {}
  # The reserve's factor on growth; auto is lognormal, median 1, log SD 0.5. [assumed]
  gamma1: auto
  # The reserve's factor on catchability; auto is lognormal, median 1, log SD 0.5. [assumed]
  gamma2: auto

# What auto means, whatever the unit of catch and length of a period.
auto_priors:
  # Median of r's prior, whose log SD is 1 (per year). [assumed]
  # Range: lognormal, log sd 0.5 [assumed]
  r: 0.3
  # Median of K's prior, whose log SD is 1.5 (years of the largest catch). [assumed]
  # Range: lognormal, log sd 0.5 [assumed]
  carrying_capacity: 10
  # Scale of the half-normal prior of a year's process SD. [assumed]
  # Range: 0.05 to 0.2 [assumed]
  process_sd: 0.1
  # Scale of the half-normal prior of an index's SD. [assumed]
  # Range: 0.15 to 0.6 [assumed]
  observation_sd: 0.3

# Independent searches and samples, which are compared. [setting]
chains: 4

# Draws of each chain. [setting]
draws: 1500

# Does the status hold as the last years are removed?.
retrospective:
  # Refits, each without one more of the last years. [setting]
  peels: 5

# Whether to refit without each index in turn. [setting]
leave_one_out: true

# The stock's future under constant catches.
projection:
  # Constant catches to try; auto is from 0 to 1.5 times the last year's (catch units a year). [setting]
  catches: auto
  # Years to project. [setting]
  years: 10
  # The chance of the Kobe plot's green quarter that a catch must give. [setting]
  green_chance: 0.6

# The truth behind the simulated data; unused with data.
simulation:
  # Length of the series. [setting]
  periods: 40
  # Periods before the reserve; null for none. [setting]
  reserve_after: 28
  # Intrinsic growth, on Schaefer's curve (per period). [setting]
  r: 0.4
  # Carrying capacity, where the stock starts. [setting]
  carrying_capacity: 500
  # The reserve's factor on growth. [setting]
  gamma1: 1
  # The reserve's factor on catchability. [setting]
  gamma2: 1
  # SD of the log of biomass about its prediction (per period). [setting]
  process_sd: 0.05
  # SD of the log of each index. [setting]
  observation_sd: 0.1
  # Amplitude of the yearly cycle in the logbook's log catchability. [setting]
  season: 0
  # Effort over that of MSY, at evenly spaced times. [setting]
  fishing: [0.1, 1.6, 0.7]
  # SD of the log of effort about that course. [setting]
  effort_spread: 0.15
  # Whether a survey in every second period joins the logbook's index. [setting]
  survey: true
