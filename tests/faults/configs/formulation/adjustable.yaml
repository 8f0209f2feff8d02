adjustable:
  _target_: tests.faults.adjustable.Adjustable
