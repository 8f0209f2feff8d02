# What `icftosp tune` may change in CBC. docs/tuning.md explains the form.
preprocess: ["off", equal, aggregate]
presolve: ["off"]

cuts: ["off", root]
passCuts: [1, 5, 20]
passTreeCuts: [0]

heuristicsOnOff: ["off"]
feasibilityPump: ["off"]
Rins: ["off"]

branching:
  pseudo costs: { strongBranching: 0, trustPseudocosts: -1 }
  most infeasible: { strongBranching: 0 }
  little strong: { strongBranching: 2, trustPseudocosts: 1 }
  strong: { strongBranching: 30, trustPseudocosts: 100 }
branchPriorities: [priorities, columnOrder, 01first, length]

nodeStrategy: [depth, updepth, downdepth, upfewest]
depthMiniBab: [-999, 1, 5]

dualPivot: [dantzig, steepest]
scaling: ["off"]
