# Seconds for each contender, with the paper's formulation.
defaults:
  - random
  - _self_

orders: [6, 7, 8]
types: [3, 4]
count: 2
