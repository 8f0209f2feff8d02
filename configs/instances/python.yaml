kind: python
build: ??? # FILE.py:FUNCTION, or a list of them: each returns a model, and is a formulation
args: {} # as in +instances.args.size=[10,20]: each combination is an instance
build_time: 600 # seconds that one call may take
solu: null # a MIPLIB-style file of known optima
