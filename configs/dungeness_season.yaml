# Dungeness crab season rules. What does a late opening, a closed spell or a pot cut cost the crab fleet, and
# how much gear does it remove?
#
# Every value below is a default, so any of them may be left out. Paths are relative to this file.
experiment: dungeness_season

# Seed of every random stream. [setting]
seed: 1

# Season rules to compare, by name; each date holds for the whole week in which it falls. [setting]
policies:
  status_quo: {}
  late_opening: {opens: Dec 29}
  toxin_closure: {closed: [Jan 26 - Feb 22]}
  spring_pot_cut: {pot_limit: {from: Apr 1, share: 0.8}}
  early_closure: {closes: Jun 14}

# The policy that the others are compared with, and that prices describe. [setting]
reference: status_quo

# Per cent change in a week's price for 1% more catch than the reference's; 0 holds prices to the calendar.
# [derived: ODFW monthly landings and values, 2004-2015]
# Range: normal, sd 0.03 [derived: ODFW monthly landings and values, 2004-2015]
price_flexibility: -0.16

# Under a pot limit, pots per trip fall to its share to this power; below 1, crews pull the rest more often.
# [assumed]
# Range: 0.5 to 1 [assumed]
pot_elasticity: 1

# Lines in the water count as spring lines from this day on. [setting]
spring_starts: Apr 1

# Seasons of the landings to leave out of the fit, and to test it on. [setting]
held_out: []

# Independent chains of seasons. [setting]
replicates: 20

# Seasons in each chain, after the burn-in. [setting]
seasons: 50

# Seasons left out at the start of each chain. [setting]
burn_in: 5

# Week 1 of every table starts on the first of this month; it delays no opening. [published: section 4.2]
opening_month: 12

# Real landings by month, which the model is compared with and can be fitted to. [derived: ODFW, means of the
# seasons ending 2008-2014; their openings are approximate]
landings: data/dungeness_landings.csv

# Fit catchability and the level of recruitment to the landings, in place of those keys. [setting]
calibrate: true

# Most that a vessel may land in a week, from summer_limit_week on; null is no limit (lb). [assumed: section
# 4.1.1 gives the rule, but no figure]
# Range: 800 to 1,600 [assumed]
summer_limit: 1200

# First week of summer_limit. [published: 15 June, section 4.1.1]
summer_limit_week: 29

# Sub-legal crab that arrive each season, uniform between these.
recruitment:
  # Lowest recruitment (lb). [published: Table 4.14]
  low: 50000000
  # Highest recruitment (lb). [published: Table 4.14]
  high: 100000000

# Legal crab before the burn-in (lb). [derived: 720,610 lb is 2.67% of it, section 4.6.1]
initial_biomass: 27000000

# Natural mortality (per week). [published: Table 4.14]
# Range: normal, sd 0.0075 [published: 0.39 a year, section 4.5.1]
natural_mortality: 0.02

# Capture rate (per pot pulled). [published: Table 4.14]
# Range: lognormal, log sd 0.3 [assumed: it goes with pots per trip, which are assumed]
catchability: 9.18e-07

# Share of the captured crab that die.
handling_mortality:
  # Soft-shell crab. [published: Table 4.14]
  # Range: 0.03 to 0.16 [published: 95% interval, section 4.5.1]
  soft_shell: 0.09
  # Sub-legal crab. [published: Table 4.14]
  # Range: 0 to 0.02 [published: 95% interval for hard shells, section 4.5.1]
  sub_legal: 0.02
  # Legal hard-shell crab, which are landed. [published: Table 4.14]
  legal: 0.99
  # Legal hard-shell crab, from late_week on. [published: Table 4.14]
  legal_late: 0.95
  # First week of legal_late. [published: Table 4.14]
  late_week: 29

# Timing of the moult.
moult:
  # Later (+) or earlier (-) than the schedule (weeks). [published: base case]
  # Range: -2 to 2 [assumed: the usual date of the moult; section 4.6.4 gives its range only in a figure]
  shift_weeks: 0
  # Time that a crab stays soft (weeks). [published: section 4.2]
  soft_weeks: 12

# Weekly share moulting; none in other weeks. [published: Table 4.14, section 4.6.4]
moult_schedule: data/dungeness_moult.csv

# Vessels, pots and trip costs by sub-fleet. [assumed: vessels fit Tables 4.1 and 4.9; costs follow Dewees et
# al. 2004]
# Range of vessels: a factor, 0.9 to 1.1 [assumed]
# Range of pots_per_trip: a factor, 0.75 to 1.25 [assumed]
# Range of cost_per_trip: a factor, 0.5 to 4 [assumed: the costs are old, and leave out the crew]
fleets: data/dungeness_fleets.csv

# Price through the season. [derived: ODFW monthly landings, seasons 2008-2014]
prices: data/dungeness_prices.csv

# Bait ($ per pot pulled). [assumed]
# Range: 0.5 to 2 [assumed]
cost_per_pot: 1

# Fuel price, in the exit and trip models only ($/gallon). [assumed]
# Range: 2 to 4 [assumed]
fuel_price: 3

# What each group could earn elsewhere; nothing where there is no row. [assumed]
# Range of revenue: a factor, lognormal, log sd 0.5 [assumed]
other_fisheries: data/dungeness_other_fisheries.csv

# Least crab revenue in the divisor of a revenue ratio ($/week). [assumed]
# Range: lognormal, log sd 0.7 [assumed]
revenue_floor: 100

# Logit of leaving the fishery. [published: Table 4.8]
# Range: each estimate by its standard error [published: Table 4.8]
exit_hazard: data/dungeness_exit_hazard.csv

# Zero-inflated Poisson model of trips in a week. [published: Table 4.11]
# Range: each estimate by its standard error [published: Table 4.11]
trips: data/dungeness_trips.csv

# First weeks whose structural zeros stand for late openings: a season with its own opening has none.
# [assumed: the paper's seasons opened up to four weeks late]
averaged_weeks: 4

# Added to the log of the trip rate. [derived: Tables 4.9 and 4.10]
trip_offset: 7

# Most trips by a vessel in a week. [published: section 4.3.2.1]
most_trips: 7
