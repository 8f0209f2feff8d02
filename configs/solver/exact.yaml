exact:
  _target_: icftosp.exact
