"""Solver adapters: each takes an MPS file and settings, and gives an outcome."""
