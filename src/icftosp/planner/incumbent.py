"""What the planner knows of a book so far, and the plan that comes of it."""

import numpy as np

from icftosp.methods.standing import Standing
from icftosp.planner.bound import profit_bound
from icftosp.planner.conflict import no_plan_error, small_conflict
from icftosp.planner.plan import Plan, make_plan
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import Sequences
from icftosp.problem.shop import Shop


class Incumbent(Standing):
    def __init__(self, instance: Instance) -> None:
        self.shop = Shop.of(instance)
        super().__init__(instance, profit_bound(self.shop))
        self.activity = "starting"
        self.notes: list[str] = []
        if not self.shop.required.any():
            self.offer([[] for _ in instance.floor], "greedy")

    def plan(self, seconds: float) -> Plan:
        return make_plan(self.instance, self.best(seconds), self.bound, self.method, self.notes)

    def best(self, seconds: float) -> Sequences:
        """If there is none, it looks this long for a small conflict, and raises NoPlanError."""
        if self.sequences is not None:
            return self.sequences
        conflict = small_conflict(self.shop, self.conflict, seconds)
        if self.infeasible and not conflict:
            conflict = np.flatnonzero(self.shop.required).tolist()
        raise no_plan_error(self.instance, self.shop, conflict)
