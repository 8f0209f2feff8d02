# @package _global_
# reports/beyond: the same question at sizes that the paper's model cannot prove.
defaults:
  - override /solver: [cbc, scip, highs]
  - override /strategy: [paper, default]

instances:
  orders: [20, 30, 40]
  types: [5, 8]
  count: 2
limits:
  time: 10
