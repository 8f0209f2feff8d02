faulty:
  _target_: tests.faults.faulty.Faulty
  fault: none
  tally: null
  delay: 0
