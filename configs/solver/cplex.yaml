cplex:
  _target_: icftosp.solvers.cplex.Cplex
  _package_: cplex
  install: pip install cplex
  params: {}
