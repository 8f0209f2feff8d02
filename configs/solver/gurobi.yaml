gurobi:
  _target_: icftosp.solvers.gurobi.Gurobi
  install: pip install gurobipy
  params: {}
