"""Compares the proposers of `icftosp tune`."""
