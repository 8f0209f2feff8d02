paper:
  _target_: icftosp.formulations.paper.Paper
