# What `icftosp tune` may change in SCIP. docs/tuning.md explains the form.
presolving/maxrounds: [0, 3]
presolving/maxrestarts: [0]
propagating/probing/maxprerounds: [0]
misc/usesymmetry: [0]

cuts:
  none: { separating/maxrounds: 0, separating/maxroundsroot: 0 }
  root only: { separating/maxrounds: 0 }
  few: { separating/maxrounds: 1, separating/maxroundsroot: 3 }
separating/aggregation/freq: [-1]
separating/gomory/freq: [-1]

diving heuristics:
  none:
    "heuristics/{adaptive,conflict,distribution,farkas,frac,guided,linesearch,objpscost,pscost,rootsol,veclen}diving/freq": -1
    heuristics/feaspump/freq: -1
neighbourhood heuristics:
  none: { "heuristics/{alns,crossover,gins,lpface,rens,rins}/freq": -1 }
start heuristics:
  none: { "heuristics/{clique,locks,shiftandpropagate,vbounds}/freq": -1 }
rounding heuristics:
  none: { "heuristics/{intshifting,oneopt,randrounding,rounding,shifting,simplerounding,zirounding}/freq": -1 }

branching:
  pseudo costs: { branching/pscost/priority: 1000000 }
  inference: { branching/inference/priority: 1000000 }
  most infeasible: { branching/mostinf/priority: 1000000 }
  least infeasible: { branching/leastinf/priority: 1000000 }
  strong: { branching/fullstrong/priority: 1000000 }
  little strong: { branching/relpscost/maxreliable: 1 }

node selection:
  best estimate: { nodeselection/estimate/stdpriority: 1000000 }
  best bound: { nodeselection/bfs/stdpriority: 1000000 }
  depth first: { nodeselection/dfs/stdpriority: 1000000 }
  depth first with restarts: { nodeselection/restartdfs/stdpriority: 1000000 }
nodeselection/childsel: [u, d, p]
conflict/enable: [false]

lp/solvefreq: [-1, 0, 3]
lp/pricing: [d, q]
