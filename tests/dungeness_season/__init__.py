SMALL = {"replicates": 2, "seasons": 2, "burn_in": 2}
