# Baranov–Nash allocation of fishing effort. Where do fleets fish, and does the model matter?
#
# Every value below is a default, so any of them may be left out. Paths are relative to this file.
experiment: baranov_nash

# Seed of every random stream. [setting]
seed: 1

# Length of the season (weeks). [published: section 3.3]
weeks: 52

# Models of where fleets fish; each gets a season of its own. [published: section 3.3]
methods: [gravity, sequential, sole_owner, nash]

# Names of the areas, in the order of every list by area. [published: section 3.3]
areas: [near, middle, far]

# Species, by name. [assumed: natural mortality is chosen to give Table 3.2, though Table 3.1 prints 0.04; the
# rest is Table 3.1's]
# Range of fish.natural_mortality: 0.004 to 0.04 [derived: from the rate that gives Table 3.2 to Table 3.1's]
# Range of fish.biomass: a factor, lognormal, log sd 0.3 [assumed]
# Range of fish.price: lognormal, log sd 0.2 [assumed]
species: {fish: {price: 200, natural_mortality: 0.004, biomass: [60000, 60000, 60000]}}

# Fleets, by name; each may have an effort_limit, a catch_limit by species, both or neither. [published: Table
# 3.1]
# Range of high.catchability.fish: 0.00025 to 0.0003 [published: Tables 3.2 and 3.3]
# Range of high.cost: a factor, 1 to 2 [assumed: up to double the other fleet's]
fleets:
  low: {catchability: {fish: 0.00025}, cost: [100, 150, 200], effort_limit: 70}
  high: {catchability: {fish: 0.00025}, cost: [100, 150, 200], effort_limit: 70}

# Closed areas, each as {areas: [near], fleets: [low], first_week: 1, last_week: 8}. [published: none in
# section 3.3]
closures: []
