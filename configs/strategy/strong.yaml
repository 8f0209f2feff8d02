strong:
  nodes: default
  branching: strong
