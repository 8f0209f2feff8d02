highs:
  _target_: icftosp.solvers.highs.Highs
  install: pip install highspy
  params: {}
