"""Finds the best native settings of one solver, and tests them on instances that the search never saw."""
