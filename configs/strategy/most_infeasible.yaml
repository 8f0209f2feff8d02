most_infeasible:
  nodes: default
  branching: most_infeasible
