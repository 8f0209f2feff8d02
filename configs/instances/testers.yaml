# Minutes for each contender, with family and limits.time=30: three like testers, and no dates.
defaults:
  - random
  - _self_

orders: [15, 25, 40]
types: [5]
count: 3
testers: 3
