fixed:
  _target_: tests.faults.fixed.Fixed
  sequence: null
  bound: null
