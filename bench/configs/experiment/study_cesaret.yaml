# @package _global_
# reports/cesaret: one tester with dates.
# `python -m bench.published reports/runs/published` writes the instances.
defaults:
  - override /solver: [cbc, scip, highs, search]
  - override /formulation: [paper, arc, time_indexed]
  - override /strategy: default
  - override /instances: files

instances:
  paths: [reports/runs/published/15orders_*.json, reports/runs/published/25orders_*.json]
  solu: reports/runs/published/best.solu
limits:
  time: 10
