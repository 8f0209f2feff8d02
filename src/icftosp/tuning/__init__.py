"""Finds a solver's best settings on some instances, and tests them on the others."""
