"""The speed and memory targets.

A target is one `yield Target(...)`. A group is a function that measures a workload and yields its
targets; it has a row in `__main__.py`, and runs in an empty directory of its own. With `tiny` it
takes sizes that run in a moment, which is how the tests start it.
"""

import operator
from dataclasses import dataclass

_SENSES = {"<": operator.lt, ">": operator.gt, "≥": operator.ge}


@dataclass(frozen=True)
class Target:
    what: str
    goal: str
    """<, > or ≥, then a number, and then any unit, as in "< 1.5 s"."""
    measured: float

    @property
    def unit(self) -> str:
        return " ".join(self.goal.split()[2:])

    @property
    def is_met(self) -> bool:
        sense, number = self.goal.split()[:2]
        return _SENSES[sense](self.measured, float(number))
