paper_literal:
  _target_: icftosp.formulations.paper.Paper
  literal: true
