absent:
  _target_: no_such_package.Solver
  install: pip install no-such-package
