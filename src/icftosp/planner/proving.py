"""Picks the ways to a bound that suit a book, and tries them in turn."""

import time
from contextlib import suppress

from icftosp.errors import DeclinedError
from icftosp.methods.branch_cut import proof as branch_cut
from icftosp.methods.budget import Budget
from icftosp.methods.exact.deepening import close_gap
from icftosp.methods.lagrangian.paths import compile_paths
from icftosp.planner.incumbent import Incumbent
from icftosp.planner.milp import Milp, has_a_model
from icftosp.planner.time_limit import TimeLimit
from icftosp.resources import free_memory_mb

_MOST_MEMORY_MB = 1500
_MANY_ORDERS_PER_TYPE = 8
_SHARE_FOR_KNAPSACKS = 0.9
_SHARE_FOR_SEVERAL_TESTERS = 0.5


class Prover:
    def __init__(self, incumbent: Incumbent, limit: TimeLimit) -> None:
        """Loads what it needs. The limit is put off by the time of any compiling."""
        self._incumbent = incumbent
        self._grace = limit.grace
        self._can_cut = not branch_cut.why_declined(incumbent.instance)
        incumbent.activity = "loading the bound, which is compiled on its first use"
        load = branch_cut.compile_prover if self._can_cut else compile_paths
        started = time.monotonic()
        if load():
            limit.extend(time.monotonic() - started)

    def run(self, deadline: float) -> None:
        """Returns at a proof, at the deadline, or when no way is left."""
        incumbent = self._incumbent
        if incumbent.finished.is_set():
            return
        seconds = deadline - time.monotonic()
        share = self._solver_share()
        milp = self._milp() if share or not self._can_cut else None
        if milp and milp.has_a_chance(share * seconds):
            seconds *= 1 - share
        if self._can_cut:
            self._by_cuts(seconds)
        else:
            self._by_prices(seconds)
        is_open = not incumbent.finished.is_set()
        if is_open and milp and milp.has_a_chance(deadline - time.monotonic()):
            milp.run(deadline, from_incumbent=True)

    def _solver_share(self) -> float:
        """How much of the time is kept for HiGHS, where it may beat our own methods."""
        shop = self._incumbent.shop
        if self._can_cut:  # with many orders of each type, the book is mostly a knapsack
            orders_per_type = len(shop.kind) / len(set(shop.kind.tolist()))
            return _SHARE_FOR_KNAPSACKS if orders_per_type >= _MANY_ORDERS_PER_TYPE else 0
        return _SHARE_FOR_SEVERAL_TESTERS if len(shop.capacity) > 1 else 0

    def _milp(self) -> Milp | None:
        if not has_a_model(self._incumbent.instance):
            return None
        return Milp(self._incumbent, "highs", None, self._grace)

    def _by_cuts(self, seconds: float) -> None:
        incumbent = self._incumbent
        incumbent.activity = "searching, and proving by branch and cut"
        branch_cut.prove(incumbent.instance, time.monotonic() + seconds, incumbent)

    def _by_prices(self, seconds: float) -> None:
        incumbent = self._incumbent
        incumbent.activity = "searching, and lowering the bound"
        memory_mb = min(free_memory_mb() // 2, _MOST_MEMORY_MB)
        with suppress(TimeoutError, DeclinedError):
            close_gap(incumbent.shop, incumbent, Budget(seconds, memory_mb, incumbent.finished))
