kind: files
paths: ??? # .json, .mps and .lp files, folders of them, globs, or MIPLIB's .test lists
solu: null # a MIPLIB-style file of known optima
sense: null # min or max, for the model files that do not state theirs
writer: null # such as xpress, glpk or gurobi, for the model files that do not tell theirs
