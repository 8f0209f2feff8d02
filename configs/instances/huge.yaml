# Minutes for each contender, with family; too large for the other formulations.
defaults:
  - random
  - _self_

orders: [1000, 3000, 10000]
types: [15, 20]
count: 3
