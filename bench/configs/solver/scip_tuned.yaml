# What `python -m bench.figures.tuning_gains scip` found on the paper's model with 8 and 9 orders.
# Use it with strategy=default.
scip_tuned:
  _target_: icftosp.solvers.scip.Scip
  install: pip install pyscipopt
  _package_: pyscipopt
  params:
    separating/maxrounds: 1
    separating/maxroundsroot: 3
    lp/solvefreq: -1
    misc/usesymmetry: 0
    heuristics/alns/freq: -1
    heuristics/crossover/freq: -1
    heuristics/gins/freq: -1
    heuristics/lpface/freq: -1
    heuristics/rens/freq: -1
    heuristics/rins/freq: -1
    nodeselection/estimate/stdpriority: 1000000
    nodeselection/childsel: p
    presolving/maxrestarts: 0
    presolving/maxrounds: 3
    heuristics/intshifting/freq: -1
    heuristics/oneopt/freq: -1
    heuristics/randrounding/freq: -1
    heuristics/rounding/freq: -1
    heuristics/shifting/freq: -1
    heuristics/simplerounding/freq: -1
    heuristics/zirounding/freq: -1
    heuristics/clique/freq: -1
    heuristics/locks/freq: -1
    heuristics/shiftandpropagate/freq: -1
    heuristics/vbounds/freq: -1
