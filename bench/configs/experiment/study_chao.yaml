# @package _global_
# reports/chao: several testers.
# `python -m bench.published reports/runs/published` writes the instances.
defaults:
  - override /solver: [cbc, scip, highs, search]
  - override /formulation: [arc, family]
  - override /strategy: default
  - override /instances: files

instances:
  paths: [reports/runs/published/p4.*.json]
  solu: reports/runs/published/best.solu
limits:
  time: 10
