# What `python -m bench.figures.tuning_gains cbc` found on the paper's model with 8 and 9 orders.
# Use it with strategy=default.
cbc_tuned:
  _target_: icftosp.solvers.cbc.Cbc
  install: pip install mip
  _package_: cbcbox
  params:
    branchPriorities: length
    cutsOnOff: root
    feasibilityPump: 'off'
    heuristicsOnOff: 'off'
    nodeStrategy: depth
    passCuts: 1
    preprocess: equal
    scaling: 'off'
