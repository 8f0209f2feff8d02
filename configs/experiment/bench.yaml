# @package _global_
# The open solvers under five seeds, in a minute or two.
defaults:
  - override /solver: [cbc, scip, highs]
  - override /instances: quick

seeds: [1, 2, 3, 4, 5]
limits:
  time: 10
