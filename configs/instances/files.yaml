kind: files
paths: ??? # .json, .mps and .lp files, folders of them, globs, or MIPLIB's .test lists
solu: null # a MIPLIB-style file of known optima
