# Dungeness crab fleet, fitted to fish tickets. When do crab vessels fish, and when do they leave?
#
# Every value below is a default, so any of them may be left out. Paths are relative to this file.
experiment: dungeness_fleet_fit

# Seed of every random stream. [setting]
seed: 1

# Every landing of the crab vessels, in every fishery. [assumed: simulated from Tables 4.8 and 4.11]
tickets: data/dungeness_simulated_tickets.csv

# Fuel price through the seasons; null fits no fuel term. [assumed: simulated, and used with simulated tickets
# only]
fuel_prices: data/dungeness_simulated_fuel_prices.csv

# Pots and cost of a trip. [assumed: as in dungeness_closure]
# Range of pots_per_trip: a factor, 0.75 to 1.25 [assumed]
pots_per_trip: data/dungeness_pots_per_trip.csv

# The tickets' codes for each fishery of Table 4.2, in any letter case.
fisheries:
  # Dungeness crab. [setting]
  crab: [crab]
  # Shrimp trawl. [setting]
  shrimp: [shrimp]
  # Limited-entry groundfish. [setting]
  limited_entry: [limited_entry]
  # Open-access groundfish. [setting]
  open_access: [open_access]
  # Salmon troll. [setting]
  salmon: [salmon]
  # Albacore troll. [setting]
  tuna: [tuna]

# The group of each portfolio of other fisheries; a vessel takes the first it fits.
groups:
  # Shrimp and limited entry. [published: Tables 4.3 and 4.5]
  shrimple: shrimp
  # Shrimp. [published: Tables 4.3 and 4.5]
  shrimp: shrimp
  # Limited entry. [published: Tables 4.3 and 4.5]
  le: crable
  # Open access and salmon. [published: Tables 4.3 and 4.5]
  oasalmon: oa
  # Open access and tuna. [published: Tables 4.3 and 4.5]
  oatuna: oa
  # Open access. [published: Tables 4.3 and 4.5]
  oa: oa
  # Salmon. [published: Tables 4.3 and 4.5]
  salmon: saltun
  # Tuna. [published: Tables 4.3 and 4.5]
  tuna: saltun
  # None of these. [published: Tables 4.3 and 4.5]
  crab: crable

# Week 1 of every table starts on the first of this month; it delays no opening. [published: section 4.2]
opening_month: 12

# First closed week of every season. [published: section 4.5]
closure_week: 38

# Least crab revenue in the divisor of a revenue ratio ($/week). [assumed]
revenue_floor: 100

# First weeks, each with its own share of structural zeros. [published: Table 4.10]
inflation_weeks: 6

# A term stays if its Wald p-value is at most this, or if it lowers the AIC; 1 keeps all. [published: section
# 4.3.1.2]
significance: 0.05

# Iterations after which a fit has not converged. [setting]
most_iterations: 200

# Natural mortality (per week). [published: Table 4.14]
# Range: normal, sd 0.0075 [published: 0.39 a year, section 4.5.1]
natural_mortality: 0.02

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
