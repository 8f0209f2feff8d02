kind: files
paths: ??? # .json, .mps and .mps.gz files, folders of them, or globs
solu: null # a MIPLIB-style file of known optima
