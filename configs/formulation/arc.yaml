arc:
  _target_: icftosp.formulations.arc.Arc
