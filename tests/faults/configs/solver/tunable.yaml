tunable:
  _target_: tests.faults.tunable.Tunable
