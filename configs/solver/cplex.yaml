cplex:
  _target_: icftosp.solvers.cplex.Cplex
  install: pip install cplex
  params: {}
