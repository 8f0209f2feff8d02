family:
  _target_: icftosp.formulations.family.Family
