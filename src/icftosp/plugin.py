"""What an outside solver, method or formulation builds on. docs/architecture.md has a whole
example.
"""

from icftosp.errors import DeclinedError
from icftosp.formulations.base import Formulation
from icftosp.methods.base import Method, Proposal
from icftosp.milp.builder import ModelBuilder, chosen
from icftosp.milp.model import Model
from icftosp.solvers.base import Outcome, Rule, Settings, Solver
from icftosp.solvers.monitor import Monitor

__all__ = [
    "DeclinedError",
    "Formulation",
    "Method",
    "Model",
    "ModelBuilder",
    "Monitor",
    "Outcome",
    "Proposal",
    "Rule",
    "Settings",
    "Solver",
    "chosen",
]
