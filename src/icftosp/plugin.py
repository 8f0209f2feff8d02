"""What an outside solver or formulation builds on. docs/architecture.md has a whole example."""

from icftosp.errors import DeclinedError
from icftosp.formulations.base import Formulation
from icftosp.milp.builder import ModelBuilder, chosen
from icftosp.milp.model import Model
from icftosp.solvers.base import Outcome, Rule, Settings, Solver
from icftosp.solvers.monitor import Monitor

__all__ = [
    "DeclinedError", "Formulation", "Model", "ModelBuilder", "Monitor", "Outcome", "Rule", "Settings", "Solver",
    "chosen",
]  # fmt: skip
