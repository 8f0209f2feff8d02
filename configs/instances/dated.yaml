# Minutes for each contender, with arc or time_indexed and limits.time=30: one tester, and dates.
defaults:
  - random
  - _self_

orders: [12, 16, 20]
types: [4]
count: 3
lot_size: [1, 5]
date_tightness: 0.6
