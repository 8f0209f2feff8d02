"""Branch and cut over the types of one tester. Only `method.py` and `proof.py` load quickly."""
