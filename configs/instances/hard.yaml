# Hours for each contender, with the paper's formulation and limits.time=600.
defaults:
  - random
  - _self_

orders: [11, 13, 15]
types: [4, 6]
count: 5
