# How strongly must prices fall with the catch before a late opening costs money?
extends: ../configs/dungeness_season.yaml
sweep:
  price_flexibility: [0, -0.05, -0.1, -0.16, -0.22]
