# @package _global_
# reports/paper: Table 4 for the mended and the printed model.
defaults:
  - override /solver: [cbc, scip, highs]
  - override /formulation: [paper, paper_literal]
  - override /instances: paper

limits:
  time: 120
  nodes: [1000, 5000, 10000, 50000, 100000]
