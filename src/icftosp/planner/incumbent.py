"""The best plan and the best bound so far, which several threads improve."""

from threading import Event, Lock

from icftosp.planner.bound import profit_bound
from icftosp.planner.conflict import conflict_error
from icftosp.planner.plan import Plan, make_plan, reaches
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import Sequences, replay
from icftosp.problem.shop import Shop


class Incumbent:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.shop = instance, Shop.of(instance)
        self.sequences: Sequences | None = None
        self.profit: float | None = None
        self.bound = profit_bound(self.shop)
        self.method, self.activity, self.notes = "", "starting", list[str]()
        self.infeasible = False
        self.finished = Event()
        """Set when there is a proof, or when whoever waits has had enough."""
        self._lock = Lock()
        if not self.shop.required.any():
            self.offer([[] for _ in instance.floor], "greedy")

    def offer(self, sequences: Sequences, method: str, profit: float | None = None) -> None:
        """Kept if it is no worse. A `profit` that is given is trusted until the plan is made."""
        profit = replay(self.instance, sequences).profit if profit is None else profit
        with self._lock:
            if self.profit is None or reaches(profit, self.profit):
                self.sequences, self.profit, self.method = sequences, profit, method
            self._settle()

    def tighten(self, bound: float) -> None:
        with self._lock:
            if self.profit is None or reaches(
                bound, self.profit
            ):  # one below a plan in hand is wrong
                self.bound = min(self.bound, bound)
            self._settle()

    def rule_out(self) -> None:
        """Takes note of a proof that there is no plan, unless one is in hand."""
        if self.sequences is None:
            self.infeasible = True
            self.finished.set()

    def _settle(self) -> None:
        if self.profit is not None and reaches(self.profit, self.bound):
            self.finished.set()

    def plan(self) -> Plan:
        """Raises NoPlanError if there is none."""
        if self.sequences is None:
            raise conflict_error(self.instance, self.shop, proved=self.infeasible)
        return make_plan(self.instance, self.sequences, self.bound, self.method, self.notes)
