hasty:
  _target_: tests.faults.hasty.Hasty
  wrong_from_seed: 1
