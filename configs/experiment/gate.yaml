# @package _global_
# What CI and `make perf` run: every open solver and formulation, on instances that they prove quickly.
defaults:
  - override /solver: [cbc, scip, highs, exact]
  - override /formulation: [paper, arc, family]
  - override /instances: gate_search

permutations: [0, 1, 2, 3]
most_orders: { paper: 7, arc: 9 }
limits:
  time: 120
