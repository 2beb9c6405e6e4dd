# How much of the revenue ranking is the price model's? Two-stage prices, and the paper's formula with and without its
# cross-price terms. The sweep flags the regulations whose revenue rank changes.
extends: ../configs/chesapeake_policy.yaml
sweep:
  market.price_model: [two_stage, full, own_price]
