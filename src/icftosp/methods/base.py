"""What a method must offer. Limits, isolation, timing and checking belong to the harness."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from icftosp.solvers.base import Settings, Value
from icftosp.solvers.monitor import Monitor

# A MILP solver's process imports this module too, and has no use for order books.
if TYPE_CHECKING:
    from icftosp.problem.instance import Instance
    from icftosp.problem.schedule import AnySequences


@dataclass(frozen=True)
class Proposal:
    """A method's claim. The harness replays the sequence, so the method states no profit."""

    sequence: AnySequences | None
    """Positions in `instance.orders`, or a list of them for each tester. None if it found none."""
    bound: float | None = None
    """A profit that no schedule exceeds. One that the sequence reaches is a proof."""
    iterations: int | None = None
    """The method's own count of its work, for the gate."""
    infeasible: bool = False
    """A claim that no schedule takes every required order."""


class Method(ABC):
    seeded: ClassVar[bool] = True
    """False if the seed changes nothing: then the method runs once, and not once for each seed."""
    known_rules: ClassVar[Collection[str]] = ()
    """The rules that it keeps beyond the paper's problem. It is handed no instance with others."""

    @abstractmethod
    def version(self) -> str: ...

    @abstractmethod
    def solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Proposal:
        """Return within `settings.time` seconds. The whole call is timed, but no constructor."""

    def prepare_process(self) -> None:  # noqa: B027
        """Do what is slow and the same for every run, such as compiling.

        It is not timed, and precedes only solves.
        """

    def check_parameter(self, name: str, value: Value) -> str:
        """Raise if the method would not take this; else return the parameter's full name."""
        return name
