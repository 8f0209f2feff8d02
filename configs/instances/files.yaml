kind: files
paths: null # .json, .mps and .lp files, folders of them, globs, or MIPLIB's .test lists
formulations: {} # in place of paths, as in +instances.formulations.big_m=FOLDER: files of one name are one instance
solu: null # a MIPLIB-style file of known optima
sense: null # min or max, for the model files that do not state theirs
writer: null # such as xpress, glpk or gurobi, for the model files that do not tell theirs
