lagrangian:
  _target_: icftosp.lagrangian
