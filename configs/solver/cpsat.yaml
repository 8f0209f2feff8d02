cpsat:
  _target_: icftosp.solvers.cpsat.Cpsat
  _package_: ortools
  install: pip install ortools
  params: {}
