gurobi:
  _target_: icftosp.solvers.gurobi.Gurobi
  _package_: gurobipy
  install: pip install gurobipy
  params: {}
