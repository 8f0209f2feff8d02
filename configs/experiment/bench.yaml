# @package _global_
# `make bench`: the open solvers, in about a minute.
defaults:
  - override /solver: [cbc, scip, highs]
  - override /instances: quick

seeds: [1, 2, 3, 4, 5]
limits:
  time: 10
