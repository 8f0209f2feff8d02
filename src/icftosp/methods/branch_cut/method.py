"""`solver=branch_cut`: the search and the tree take turns on one core."""

import math
import time
from contextlib import suppress
from importlib.metadata import version

from icftosp.errors import DeclinedError
from icftosp.methods.base import Method, Proposal
from icftosp.methods.branch_cut.proof import KNOWN_RULES, compile_prover, why_declined
from icftosp.methods.standing import Standing
from icftosp.problem.instance import Instance
from icftosp.solvers.base import Settings, Value
from icftosp.solvers.monitor import Monitor

_SHARE_OF_LIMIT = 0.99
"""The rest is for handing the plan over."""
_SEARCH_SHARE = 0.25
"""Of the time so far."""
_HEAD_START = 0.002
"""The seconds for each order that the search has before the tree begins, within its share."""
_QUEUE_SHARE = 0.2
"""Of the memory limit, for the branches that wait."""


class BranchAndCut(Method):
    known_rules = KNOWN_RULES

    def version(self) -> str:
        return f"1 (HiGHS {version('highspy')})"

    def check_parameter(self, name: str, value: Value) -> str:
        raise ValueError("branch and cut takes no parameters")

    def prepare_process(self) -> None:
        import icftosp.methods.branch_cut.tree  # noqa: F401
        from icftosp.methods.search.search import compile_search

        compile_search()
        compile_prover()

    def solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Proposal:
        from icftosp.methods.branch_cut.tree import Tree

        if reason := why_declined(instance):
            raise DeclinedError(reason)
        turns = _Turns(instance, settings, monitor)
        standing = turns.standing
        iterations = 0
        with suppress(TimeoutError):
            turns.give_way()
            tree = Tree(standing, turns.give_way, int(_QUEUE_SHARE * settings.memory_mb * 2**20))
            try:
                tree.run()
            finally:
                iterations = tree.simplex.iterations
        monitor.progress(standing.profit, standing.bound)
        if standing.infeasible:
            return Proposal(None, iterations=iterations, infeasible=True)
        bound = standing.bound if math.isfinite(standing.bound) else None
        return Proposal(standing.sequences, bound, iterations)


class _Turns:
    def __init__(self, instance: Instance, settings: Settings, monitor: Monitor) -> None:
        from icftosp.methods.search.search import Search

        self._started = time.monotonic()
        self._deadline = self._started + _SHARE_OF_LIMIT * settings.time
        self._monitor = monitor
        self._search = Search(instance, settings.seed)
        self._steps = self._search.run(self._deadline)
        self._head_start = min(_HEAD_START * len(instance.orders), _SEARCH_SHARE * settings.time)
        self._searched = 0.0
        self.standing = Standing(instance)

    def give_way(self) -> None:
        """The search makes up its share of the time. Raises TimeoutError when all is over."""
        began = time.monotonic()
        share = max(self._head_start, _SEARCH_SHARE * (began - self._started))
        if share > self._searched:
            until = began + share - self._searched
            for _ in self._steps:
                if time.monotonic() > until:
                    break
            self._offer()
            self._searched += time.monotonic() - began
        self._monitor.progress(self.standing.profit, self.standing.bound)
        if self.standing.finished.is_set() or time.monotonic() > self._deadline:
            raise TimeoutError

    def _offer(self) -> None:
        profit = self._search.profit
        if profit is not None and not self.standing.is_as_good_as(profit):
            self.standing.offer(self._search.sequences() or [], "search")
