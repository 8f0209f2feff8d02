"""A local search for the whole problem. Only `search.py` and what it imports need Numba."""
