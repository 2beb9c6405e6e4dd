# Do the 90% intervals hold the truth, and how often is an effect of the reserve declared? Each seed simulates 142 months
# of logbooks with 10% noise. At gamma1 = 1 the reserve does nothing; at 1.2 the share declared is the power.
extends: ../configs/surplus_production.yaml
periods_per_year: 12
seasonal_harmonics: 0
simulation:
  periods: 142
  reserve_after: 89
  r: 0.08
  process_sd: 0.01
  observation_sd: 0.1
  survey: false
  fishing: [0.2, 2.5, 0.2, 2.5, 0.2, 1.5]  # with contrast: the stock falls and recovers before the reserve
retrospective: {peels: 0}
projection: {years: 1}
sweep:
  simulation.gamma1: [1.0, 1.2]
  seed: "1:200:1"
