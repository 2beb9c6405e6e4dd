# Does the best rule change if the assessment is too hopeful, or comes less often?
extends: ../configs/harvest_strategy.yaml
sweep:
  assessment_error.bias: [0, 0.15, 0.3]
  interval: [1, 5]
