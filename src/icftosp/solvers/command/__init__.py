"""Any solver that is a program, set up by a config file alone."""

from icftosp.solvers.command.adapter import Command

__all__ = ["Command"]
