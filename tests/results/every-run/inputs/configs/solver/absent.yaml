absent:
  _target_: tests.faults.absent.Solver
  install: pip install no-such-package
