# @package _global_
# reports/beyond: the same question at sizes that the paper's model cannot prove.
defaults:
  - override /solver: [cbc, scip, highs]
  - override /strategy: [paper, default]

instances:
  orders: [18, 21, 24, 30]
  types: [4, 6]
  count: 2
limits:
  time: 20
