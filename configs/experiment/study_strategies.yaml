# @package _global_
# reports/strategies: does the paper's strategy beat each solver's default?
defaults:
  - override /solver: [cbc, scip, highs]
  - override /strategy: [paper, default]

instances:
  orders: [7, 8, 9, 10]
  types: [3, 4]
  count: 3
seeds: [1, 2, 3]
limits:
  time: 10
