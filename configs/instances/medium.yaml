# Minutes for each contender, with the paper's formulation.
defaults:
  - random
  - _self_

orders: [8, 10, 12]
types: [3, 5]
count: 3
