# What `icftosp tune` may change in CPLEX. docs/tuning.md explains the form.
preprocessing.presolve: [0]
preprocessing.repeatpresolve: [0, 3]
preprocessing.symmetry: [0, 3]
mip.strategy.probe: [-1, 2]

mip.limits.cutpasses: [-1, 1, 5]

mip.strategy.heuristiceffort: [0, 3]
mip.strategy.rinsheur: [-1]

mip.strategy.variableselect: [1, 2, 3, 4]
mip.strategy.branch: [-1, 1]
mip.strategy.nodeselect: [0, 2, 3]
mip.strategy.search: [1]
emphasis.mip: [1, 2, 3]

mip.strategy.startalgorithm: [1]
simplex.dgradient: [1, 2, 5]
