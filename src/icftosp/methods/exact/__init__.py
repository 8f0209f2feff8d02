"""The reference solver, which uses no MILP solver."""
