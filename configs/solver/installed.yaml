# @package _global_
defaults:
  - cbc@solver
  - scip@solver
  - highs@solver
  - gurobi@solver
  - cplex@solver
  - _self_

skip_missing_solvers: true
