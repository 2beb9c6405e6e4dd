# Which rule earns most while it rebuilds an overfished stock? It is judged by the last ten years.
extends: ../configs/harvest_strategy.yaml
stock: {depletion: 0.15}
risk: {period: last_10}
rules:
  closed: {rule: constant_catch, catch: 0}
  rb: {rule: ices_rb, interval: 2}
