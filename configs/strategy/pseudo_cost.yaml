pseudo_cost:
  nodes: default
  branching: pseudo_cost
