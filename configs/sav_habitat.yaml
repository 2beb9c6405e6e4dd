# Habitat and the fishery. Does habitat matter, and what is a hectare worth?
#
# Every value below is a default, so any of them may be left out. Paths are relative to this file.
experiment: sav_habitat

# Seed of every random stream. [setting]
seed: 1

# Habitat and the fishery, a row to a year. [published: Table 1]
data: data/sav_chesapeake.csv

# Delays between habitat and harvest, each fitted apart (years). [published: section 3.1]
lags: [0, 1, 2]

# robust (HC1), or newey_west, which also allows for errors that persist. [published: Table 3]
# Range: one of robust, newey_west [assumed: the residuals may persist]
standard_errors: robust

# With newey_west, errors up to this far apart may be correlated (years). [setting]
newey_west_years: 2

# Replicates of the bootstrap, and of the test for its power. [setting]
replicates: 2000

# The power is the chance of finding a habitat that supplies this share of the carrying capacity. [assumed]
# Range: 0.1 to 1 [assumed]
habitat_share: 0.5

# Area of habitat to restore to, or null for none (ha). [published: section 3.1]
restoration_goal: 74866
