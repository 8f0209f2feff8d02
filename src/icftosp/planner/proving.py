"""Picks the ways to a bound that suit a book, and tries them in turn."""

import time
from collections.abc import Callable
from contextlib import suppress

from icftosp.errors import DeclinedError
from icftosp.methods.branch_cut import proof as branch_cut
from icftosp.methods.exact.budget import Budget
from icftosp.methods.exact.deepening import close_gap
from icftosp.methods.lagrangian.paths import compile_paths
from icftosp.planner.incumbent import Incumbent
from icftosp.planner.milp import Milp, has_a_model
from icftosp.planner.time_limit import TimeLimit
from icftosp.resources import free_memory_mb

_MOST_MEMORY_MB = 1500
_SOLVER_SHARE = 0.5


class Prover:
    def __init__(self, incumbent: Incumbent, limit: TimeLimit) -> None:
        """Loads what it needs. The limit is put off by the time of any compiling."""
        self._incumbent = incumbent
        self._grace = limit.grace
        self._can_cut = not branch_cut.why_declined(incumbent.instance)
        incumbent.activity = "loading the bound, which is compiled on its first use"
        load: Callable[[], bool] = branch_cut.compile_prover if self._can_cut else compile_paths
        started = time.monotonic()
        if load():
            limit.extend(time.monotonic() - started)

    def run(self, deadline: float) -> None:
        """Returns at a proof, at the deadline, or when no way is left."""
        incumbent = self._incumbent
        if incumbent.finished.is_set():
            return
        if self._can_cut:
            incumbent.activity = "searching, and proving by branch and cut"
            branch_cut.prove(incumbent.instance, deadline, incumbent)
            return
        milp = self._milp()
        seconds = deadline - time.monotonic()
        # The exact method fills one tester after the other, so with several a solver may win.
        has_several = len(incumbent.instance.floor) > 1
        if has_several and milp and milp.has_a_chance(_SOLVER_SHARE * seconds):
            seconds *= 1 - _SOLVER_SHARE
        self._by_prices(seconds)
        is_open = not incumbent.finished.is_set()
        if is_open and milp and milp.has_a_chance(deadline - time.monotonic()):
            milp.run(deadline, from_incumbent=True)

    def _milp(self) -> Milp | None:
        if not has_a_model(self._incumbent.instance):
            return None
        return Milp(self._incumbent, "highs", None, self._grace)

    def _by_prices(self, seconds: float) -> None:
        incumbent = self._incumbent
        incumbent.activity = "searching, and lowering the bound"
        memory_mb = min(free_memory_mb() // 2, _MOST_MEMORY_MB)
        with suppress(TimeoutError, DeclinedError):
            close_gap(incumbent.shop, incumbent, Budget(seconds, memory_mb, incumbent.finished))
