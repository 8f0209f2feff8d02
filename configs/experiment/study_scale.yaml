# @package _global_
# reports/scale: the largest instance that each formulation proves.
defaults:
  - override /solver: [cbc, scip, highs]
  - override /formulation: [paper, arc, family]
  - override /strategy: default

instances:
  orders: [10, 15, 30, 60, 120, 250, 3000, 10000]
  types: [8]
  count: 2
limits:
  time: 15
