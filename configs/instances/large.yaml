# Minutes for each contender, with arc; beyond the paper's formulation.
defaults:
  - random
  - _self_

orders: [15, 25, 40]
types: [5, 8]
count: 3
