best_bound:
  nodes: best_bound
  branching: default
