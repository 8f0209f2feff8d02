"""The best plan and the best bound so far, which several threads improve."""

from collections.abc import Sequence
from threading import Event, Lock

import numpy as np

from icftosp.checks.tolerance import profit_floor
from icftosp.planner.bound import profit_bound
from icftosp.planner.conflict import no_plan_error, small_conflict
from icftosp.planner.plan import Plan, make_plan, reaches
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import Sequences, replay
from icftosp.problem.shop import Shop


class Incumbent:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.shop = Shop.of(instance)
        self.sequences: Sequences | None = None
        self.profit: float | None = None
        self.bound = profit_bound(self.shop)
        self.method = ""
        self.activity = "starting"
        self.notes: list[str] = []
        self.finished = Event()
        """Set when there is a proof, or when whoever waits has had enough."""
        self._floor = profit_floor(instance)
        self._infeasible = False
        self._conflict: list[int] = []
        self._lock = Lock()
        if not self.shop.required.any():
            self.offer([[] for _ in instance.floor], "greedy")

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
            self._infeasible = True
            self._conflict = list(conflict)
            self.finished.set()

    def _beats(self, value: float) -> bool:
        return self.profit is not None and not reaches(value, self.profit, self._floor)

    def _settle(self) -> None:
        if self.is_as_good_as(self.bound):
            self.finished.set()

    def plan(self, seconds: float) -> Plan:
        """If there is none, it looks this long for a small conflict, and raises NoPlanError."""
        if self.sequences is not None:
            return make_plan(self.instance, self.sequences, self.bound, self.method, self.notes)
        conflict = small_conflict(self.shop, self._conflict, seconds)
        if self._infeasible and not conflict:
            conflict = np.flatnonzero(self.shop.required).tolist()
        raise no_plan_error(self.instance, self.shop, conflict)
