SMALL = {"replicates": 4, "years": 6}
