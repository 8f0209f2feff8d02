time_indexed:
  _target_: icftosp.formulations.time_indexed.TimeIndexed
