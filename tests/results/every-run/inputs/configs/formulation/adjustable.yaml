adjustable:
  _target_: tests.faults.faulty.Adjustable
