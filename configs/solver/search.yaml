search:
  _target_: icftosp.search
  params: {} # +solver.search.params.iterations=N stops after N moves, and then a seed always gives the same plan
