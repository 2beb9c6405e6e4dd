# Blue crab demand. How do crab prices respond to landings?
#
# Every value below is a default, so any of them may be left out. Paths are relative to this file.
experiment: crab_demand_fit

# Seed of every random stream. [setting]
seed: 1

# Sales by date and category; a run keeps no copy. The default is simulated from Table A.1. [setting]
data: data/blue_crab_sales_simulated.csv

# Sales are added up by date, week or month, and each is one observation. [setting]
period: date

# Flexibilities as exact derivatives of the fitted system, or by equations 6 and 7 as printed. [derived:
# equations 4 and 5]
# Range: one of exact, printed [assumed]
formulas: exact

# The category whose equation follows from the others; the fit is the same for any. [setting]
dropped_equation: mixed

# The fit fails if it has not converged by then. [setting]
most_iterations: 200
