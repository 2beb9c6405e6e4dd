# The break-even soft-shell mortality of the calibrated model. Its published range is 3% to 16%.
extends: dungeness_calibrated.yaml
sweep:
  handling_mortality.soft_shell: [0.03, 0.06, 0.09, 0.12, 0.15, 0.18, 0.21, 0.24]
