cbc:
  _target_: icftosp.solvers.cbc.Cbc
  install: pip install mip
  params: {}
