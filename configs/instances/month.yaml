# A month on a floor of 20 testers, for solver=search: far beyond any formulation.
defaults:
  - random
  - _self_

orders: [2000]
types: [100]
count: 1
lot_size: [30, 170] # with the unit times, an order takes about eight hours
capacity_share: 0.8
testers: 20
eligible_share: 0.4
required_share: 0.05
date_tightness: 0.8
date_spread: 0.2
days: 28 # for instances.shift_share
