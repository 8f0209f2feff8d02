kind: random
orders: [6, 8]
types: [3]
count: 2 # instances for each combination of orders and types
seed: 1
capacity_share: 0.5 # the capacity, as a share of the time for all orders and one mean setup per type
setup_weight: 1.0 # the mean changeover over the mean test time of an order
profit_correlation: 0.5 # 1: unit profit is the type's rate times the unit time; 0: unrelated to it
lot_size: [5, 20] # smallest and largest
initial: idle # or running: the tester starts in a type that has orders
structure: physical # or paper (nearly flat), or arbitrary (no triangle inequality, non-zero diagonal)
testers: 1 # they share the capacity equally
eligible_share: 1.0 # the share of the testers that may run each type; at least one may
required_share: 0.0 # the chance that an order is required; a large one makes instances infeasible
date_tightness: null # null is no dates; from 0 to 1, releases come later and leave less time until the due date
date_spread: 0.5 # from 0 to 1: how much that time varies, and how long after its due date an order has its deadline
setup_needs_lot: false # whether a setup must wait for its order's release
shift_share: 1.0 # the share of each day for which the testers are up; the capacity grows to keep their working time
days: 5 # how many days the capacity spans, where there are shifts
maintenance_share: 0.0 # each tester is also down once, at a random time, for this share of the capacity
