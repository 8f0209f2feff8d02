scip:
  _target_: icftosp.solvers.scip.Scip
  install: pip install pyscipopt
  params: {}
