branch_cut:
  _target_: icftosp.branch_cut
