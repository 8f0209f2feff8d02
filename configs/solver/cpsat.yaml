cpsat:
  _target_: icftosp.solvers.cpsat.Cpsat
  install: pip install ortools
  params: {}
