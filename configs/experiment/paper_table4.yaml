# @package _global_
# The paper's Table 4: its example, its strategy and its five node limits.
defaults:
  - override /instances: paper
  - override /strategy: paper

limits:
  time: 600
  nodes: [1000, 5000, 10000, 50000, 100000]
