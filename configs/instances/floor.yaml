# Minutes for each contender, with arc or time_indexed and limits.time=30: every rule at once.
defaults:
  - random
  - _self_

orders: [15, 25, 35]
types: [5]
count: 3
lot_size: [1, 5]
testers: 3
eligible_share: 0.7
required_share: 0.1
date_tightness: 0.6
