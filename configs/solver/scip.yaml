scip:
  _target_: icftosp.solvers.scip.Scip
  _package_: pyscipopt
  install: pip install pyscipopt
  params: {}
