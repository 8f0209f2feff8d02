# @package _global_
# reports/strategies: does the paper's strategy beat each solver's default, at the paper's size?
defaults:
  - override /solver: [cbc, scip, highs]
  - override /strategy: [paper, default]

instances:
  orders: [11, 13, 15]
  types: [4, 6]
  count: 3
limits:
  time: 20
