highs:
  _target_: icftosp.solvers.highs.Highs
  _package_: highspy
  install: pip install highspy
  params: {}
