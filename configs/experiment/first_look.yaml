# @package _global_
# `make bench`: the open solvers, in about half a minute.
# The instance is the unit of evidence, so many small ones with one seed settle more than a few with many seeds.
defaults:
  - override /solver: [cbc, scip, highs]

instances:
  orders: [5, 6, 7]
  types: [3, 4]
  count: 6
limits:
  time: 10
