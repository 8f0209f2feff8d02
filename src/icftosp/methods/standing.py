"""The best plan and the best bound so far, which several threads improve."""

import math
from collections.abc import Sequence
from threading import Event, Lock

from icftosp.methods.base import Proposal
from icftosp.problem.instance import Instance
from icftosp.problem.profits import profit_floor, reaches
from icftosp.problem.schedule import Sequences, replay


class Standing:
    def __init__(self, instance: Instance, bound: float = math.inf) -> None:
        self.instance = instance
        self.bound = bound
        self.sequences: Sequences | None = None
        self.profit: float | None = None
        self.method = ""
        self.infeasible = False
        self.conflict: list[int] = []
        """Required orders that cannot all be run, if the proof names some."""
        self.finished = Event()
        """Set when there is a proof, or when whoever waits has had enough."""
        self._floor = profit_floor(instance)
        self._lock = Lock()

    def is_as_good_as(self, value: float) -> bool:
        return self.profit is not None and reaches(self.profit, value, self._floor)

    def offer(self, sequences: Sequences, method: str, profit: float | None = None) -> None:
        """Kept if it is no worse. A `profit` that is given is trusted until the plan is made."""
        if profit is None:
            profit = replay(self.instance, sequences).profit
        with self._lock:
            if not self._beats(profit):
                self.sequences = sequences
                self.profit = profit
                self.method = method
            self._settle()

    def tighten(self, bound: float) -> None:
        with self._lock:
            if not self._beats(bound):  # a bound below a plan in hand is wrong
                self.bound = min(self.bound, bound)
            self._settle()

    def rule_out(self, conflict: Sequence[int] = ()) -> None:
        """Takes note of a proof that there is no plan, unless one is in hand."""
        if self.sequences is None:
            self.infeasible = True
            self.conflict = list(conflict)
            self.finished.set()

    def proposal(self, iterations: int | None = None) -> Proposal:
        """What a method hands to the harness."""
        if self.infeasible:
            return Proposal(None, iterations=iterations, infeasible=True)
        bound = self.bound if math.isfinite(self.bound) else None
        return Proposal(self.sequences, bound, iterations)

    def _beats(self, value: float) -> bool:
        return self.profit is not None and not reaches(value, self.profit, self._floor)

    def _settle(self) -> None:
        if self.is_as_good_as(self.bound):
            self.finished.set()
