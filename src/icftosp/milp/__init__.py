"""Solver-neutral sparse models and their MPS files."""
