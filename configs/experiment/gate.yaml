# @package _global_
# What CI and `make perf` run: every open solver and formulation, on instances that all of them prove quickly.
defaults:
  - override /solver: [cbc, scip, highs, exact]
  - override /formulation: [paper, arc, family]
  - override /instances: gate

limits:
  time: 120
