# West coast trawl fleet, fitted to fish tickets. How does the trawl fleet fish, by its own tickets?
#
# Every value below is a default, so any of them may be left out. Paths are relative to this file.
experiment: trawl_fleet_fit

# Seed of every random stream. [setting]
seed: 1

# A row for each species group on each fish ticket; null simulates them. [assumed: simulated]
tickets: null

# The tickets' codes for each gear of Table 2.2, in any letter case.
gears:
  # Any trawl but the two below. [setting]
  other_trawl: [bottom trawl, other trawl]
  # Midwater trawl. [setting]
  midwater: [midwater trawl]
  # Shrimp trawl. [setting]
  shrimp: [shrimp trawl]
  # Gears that are no part of the trawl fleet, such as pots. [setting]
  left_out: []

# Earlier tickets are left out; null keeps all. [setting]
first_year: null

# Later tickets are left out; null keeps all. [setting]
last_year: null

# Length of a trip in each strategy. [assumed: the demonstration fleet of canary_retrospective]
# Range of trip_days: a factor, lognormal, log sd 0.2 [assumed: the lengths are made up]
trip_lengths: data/trawl_fleet_strategies.csv

# Diesel price and canary biomass in each year. [assumed: the demonstration fleet of canary_retrospective]
# Range of diesel_price: a factor, lognormal, log sd 0.2 [assumed: one state's mean over each period]
years: data/trawl_fleet_years.csv

# What gives a trip its strategy.
thresholds:
  # Other trawl: a trip with at least this from DTS is DT (share of revenue). [published: Table 2.2]
  dts: 0.33
  # Other trawl, not DT: a trip with more than this from rockfish is SR, and else NF (share of revenue).
  # [published: Table 2.2]
  rockfish: 0.5
  # Midwater trawl: a trip with at least this from whiting is PW, and else PY (share of revenue). [published:
  # Table 2.2]
  whiting: 0.5

# A sub-fleet's capacity over the days it fished. [published: equation 2.12]
capacity_factor: 1.05

# A species group's limit over its landings; a group not named has no limit. [published: section 2.2.2.2]
limit_factors: {DTS: 1.05, 'OFF': 1.05, ORF: 1.05, OOF: 1.05, PWH: 1, SHR: 1}

# The years in which canary per trip is fitted to biomass.
regression:
  # First year; null is the fleet's first. [setting]
  first_year: null
  # Last year; null is the fleet's last. [assumed: from 2000 the fleet avoided canary]
  # Range: 1,994 to 2,006 [assumed: the paper names no last year]
  last_year: 1999

# With no tickets: the trips to simulate. [assumed: the demonstration fleet of canary_retrospective]
simulated_trips: data/trawl_fleet_trips.csv

# With no tickets: what a trip lands on average. [assumed: the demonstration fleet of canary_retrospective]
simulated_landings: data/trawl_fleet_landings.csv

# With no tickets: standard deviation of the log of a trip's landings. [assumed]
simulated_log_sd: 0.5
