# What `icftosp tune` may change in Gurobi. docs/tuning.md explains the form.
Presolve: [0, 1, 2]
Aggregate: [0]
Symmetry: [0, 2]

Cuts: [0, 1, 2]
CutPasses: [1, 5]

Heuristics: [0, 0.2]
RINS: [0]

VarBranch: [0, 1, 2, 3]
BranchDir: [-1, 1]
MIPFocus: [1, 2, 3] # the nearest that Gurobi has to node selection

Method: [0, 1]
SimplexPricing: [0, 1, 2, 3]
DegenMoves: [0]
