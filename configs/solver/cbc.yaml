cbc:
  _target_: icftosp.solvers.cbc.Cbc
  _package_: cbcbox # it holds CBC itself; mip only calls it
  install: pip install mip
  params: {}
