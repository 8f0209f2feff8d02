depth_first:
  nodes: depth_first
  branching: default
