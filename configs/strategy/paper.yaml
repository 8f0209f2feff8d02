paper:
  nodes: best_estimate
  branching: pseudo_reduced_cost
