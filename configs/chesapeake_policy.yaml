# Chesapeake blue crab policies. Which crab seasons and size limits sustain the most?
#
# Every value below is a default, so any of them may be left out. Paths are relative to this file.
experiment: chesapeake_policy

# Seed of every random stream. [setting]
seed: 1

# Independent cohorts, each fished under every policy. [setting]
replicates: 10

# Super-individuals in a cohort, half of each sex. [setting]
individuals: 2000

# Fishing mortality of a legal crab (per year). [published: Individual-Based Model]
# Range: 2 to 3.5 [published: Sensitivity Analysis]
nominal_f: 2.9

# baranov inverts the catch equation; printed halves that. [derived: equation 1, without its 2]
realised_f: baranov

# Named policies. Yours join Table 1's, and what a new one leaves out is as in 2007MDRegs. The keys are
# male_season, female_season, hard_minimum, peeler_minimum, soft_minimum, mature_female_minimum and
# mature_female_maximum. [published: Table 1]
regulations:
  2007VARegs:
    male_season: Mar 17 – Nov 30
    female_season: Mar 17 – Nov 30
    hard_minimum: 127
    peeler_minimum: 76
  2008VARegs: {male_season: Mar 17 – Nov 30, female_season: Mar 17 – Oct 26, hard_minimum: 127}
  2009VARegs: {male_season: Mar 17 – Nov 30, female_season: Mar 17 – Nov 20, hard_minimum: 127}
  2007MDRegs: {}
  2008MDRegs: {female_season: Apr 1 – Oct 23}
  2009MDRegs: {female_season: 'Apr 1 – May 31, Jun 16 – Sep 25, Oct 5 – Nov 10'}
  5/15-7/15_FEM: {female_season: 'Apr 1 – May 14, Jul 16 – Dec 15'}
  10/1-12/15_FEM: {female_season: Apr 1 – Sep 30}
  11/16-12/15_FEM: {female_season: Apr 1 – Nov 15}
  10/1-12/15_ALL: {male_season: Apr 1 – Sep 30, female_season: Apr 1 – Sep 30}
  11/16-12/15_ALL: {male_season: Apr 1 – Nov 15, female_season: Apr 1 – Nov 15}
  152_MinFemCW: {mature_female_minimum: 152}
  152_MaxFemCW: {mature_female_maximum: 152}
  165_MaxFemCW: {mature_female_maximum: 165}
  No_Peeler: {peeler_minimum: forbidden}

# The regulation whose revenue is 100, and whose catch sets base quantities. [setting]
reference: 2007MDRegs

# Random policies: at least 100, or 0 for none. [published: Figure 2]
random_policies: 4000

# Each part of a random policy is uniform over its range.
policy_ranges:
  # First day of each sex's season. [published: Performance Measures]
  start: Mar 15 – Apr 1
  # Last day of each sex's season. [assumed: as in Table 1]
  end: Sep 30 – Dec 15
  # A female season has from none to this many closures. [published: Fishing Season Length]
  most_closures: 2
  # Length of a closure (days). [assumed]
  closure_days: [1, 30]
  # Hard males and immature females, before 15 July (mm). [assumed]
  hard_minimum: [120, 135]
  # Peelers, before 15 July (mm). [assumed]
  peeler_minimum: [76, 90]
  # Rise in each of those two limits on 15 July (mm). [assumed]
  rise: [0, 8]
  # Soft crabs (mm). [published: Soft-Shell and Peeler Crab]
  soft_minimum: [80, 95]
  # For a third of the policies (mm). [assumed]
  mature_female_minimum: [130, 160]
  # For another third (mm). [assumed]
  mature_female_maximum: [145, 175]

# The regulation at which marginal effects are taken. [published: Table 4]
effects_at: 2009MDRegs

# Moulting and maturity.
growth:
  # Median width on the first day (mm). [assumed]
  # Range: 15 to 35, likeliest 25 [assumed]
  initial_width: 25
  # SD of its logarithm. [assumed]
  initial_width_log_sd: 0.35
  # Degree-days count above this (°C). [assumed: a Delaware Bay model, github.com/sjcruz/BlueCrabs]
  base_temperature: 8.9
  # Fewest degree-days between moults: [a, b] of a·b^width. [assumed: a Delaware Bay model,
  # github.com/sjcruz/BlueCrabs]
  least_degree_days: [69.7, 1.0149]
  # Their mean, written likewise. [assumed: a Delaware Bay model, github.com/sjcruz/BlueCrabs]
  # Range of 0: lognormal, log sd 0.1 [assumed]
  mean_degree_days: [166.39, 1.0115]
  # Mean ratio of a male's new width to his old. [assumed: a Delaware Bay model, github.com/sjcruz/BlueCrabs]
  # Range: normal, sd 0.02 [assumed]
  male_factor: 1.25
  # Its SD. [assumed: a Delaware Bay model, github.com/sjcruz/BlueCrabs]
  male_factor_sd: 0.06
  # The same ratio for a female: [a, b] of a + b·width. [assumed: a Delaware Bay model,
  # github.com/sjcruz/BlueCrabs]
  # Range of 0: normal, sd 0.02 [assumed]
  female_factor: [1.218, 0.000709]
  # Its SD. [assumed: a Delaware Bay model, github.com/sjcruz/BlueCrabs]
  female_factor_sd: 0.07
  # Chance that a female matures at a moult: [a, b, c] of a/(1 + (new width/b)^−c). [assumed: a Delaware Bay
  # model, github.com/sjcruz/BlueCrabs]
  # Range of 1: normal, sd 4 [assumed]
  maturity: [0.9994, 117.98, 28.51]
  # A crab is a peeler for this long before a moult (days). [published: Individual-Based Model]
  peeler_days: 7
  # It is soft for this long, from the day of the moult (days). [published: same section]
  soft_days: 2

# Water temperature through the year. [derived: 15.8 + 12.3·cos(2π(day − 216)/365), fitted to NOAA's Gooses
# Reef buoy]
water_temperature: data/chesapeake_water_temperature.csv

# The stock assessment's parameters.
stock:
  # Recruits per female spawner at low abundance. [published: Table 2]
  # Range: lognormal, log sd 0.15 [assumed]
  alpha: 26.673
  # Density dependence (per million crabs). [derived: Table 2's 0.052, read as per ten million]
  beta: 0.0052
  # SD of log recruitment. [published: Table 2]
  recruitment_sd: 0.339
  # Natural mortality (per year). [published: Table 2]
  # Range: normal, sd 0.1 [assumed]
  natural_mortality: 0.9
  # Share of recruits that are female. [published: Table 2]
  female_share: 0.52
  # Share of a year's mortality before spawning. [published: Table 2]
  spawning_time: 0.37

# Relative price of one crab at the base quantities.
base_prices:
  # #1 male. [assumed]
  male_1: 1
  # #2 male. [assumed]
  # Range: lognormal, log sd 0.25 [assumed]
  male_2: 0.45
  # Hard female. [assumed]
  # Range: lognormal, log sd 0.25 [assumed]
  female: 0.35
  # Soft crab or peeler. [assumed]
  # Range: lognormal, log sd 0.25 [assumed]
  soft_peeler: 1.3
  # Hard crab sold ungraded. [assumed]
  mixed: 0.4

# Grading, and how prices respond to the catch.
market:
  # A hard male is a #1 from this width (mm). [assumed]
  # Range: 133 to 152, likeliest 140 [assumed]
  male_1_width: 140
  # Share of hard crabs that are sold as mixed. [assumed]
  mixed_share: 0.05
  # Multiplies the base prices, January to December. [derived: Maryland landings, 2002-2018; January to March
  # take April's]
  monthly_factors: [1.5, 1.5, 1.5, 1.5, 1.9, 1.6, 1.5, 1.3, 1.1, 0.8, 0.9, 1]
  # Base quantities are the catch of the reference, opened by this date. [assumed]
  base_opening: Mar 15
  # two_stage: the whole catch sets spending on crab, which the categories share; full: the paper's formula,
  # with every flexibility; own_price: that formula with own-price flexibilities alone. [assumed: the paper's
  # formula lets a smaller catch earn more]
  price_model: two_stage
  # For two_stage, ρ: how readily buyers switch between categories, with 1 for perfectly. null fits it to the
  # flexibilities. [derived: Table 3 gives 0.74, s.e. 0.04]
  substitution: null
  # For two_stage, φ: percent change in every price for 1% more of the whole catch. [derived: log price on log
  # harvest and a trend, 1993-2011, from Table 1 of the paper behind sav_habitat]
  # Range: normal, sd 0.08 [derived: the standard error of that slope]
  total_flexibility: -0.148
  # For full and own_price: catch over base quantity is held between 1/clip and clip. [assumed]
  clip: 4

# The years after a named regulation replaces the reference.
transition:
  # Years that are followed, and summed in the present value (years). [setting]
  years: 20
  # For the present value (per year). [assumed]
  # Range: 0.02 to 0.08 [assumed]
  discount_rate: 0.05

# Price flexibilities, such as summary/flexibilities.csv of crab_demand_fit. [published: Table 3, with two
# misprints mended]
# Range: each estimate by its standard error [published: Table 3]
flexibilities: data/blue_crab_flexibilities.csv
