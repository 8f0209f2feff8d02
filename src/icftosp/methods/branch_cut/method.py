"""`solver=branch_cut`: the search and the tree take turns on one core."""

import time
from importlib.metadata import version

from icftosp.errors import DeclinedError
from icftosp.methods.base import Method, Proposal
from icftosp.methods.branch_cut.proof import (
    KNOWN_RULES,
    compile_prover,
    prove_between,
    why_declined,
)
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

        compile_prover()

    def solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Proposal:
        if reason := why_declined(instance):
            raise DeclinedError(reason)
        standing = Standing(instance)
        turns = _SearchTurns(standing, settings)

        def other_work() -> None:
            turns.catch_up()
            monitor.progress(standing.profit, standing.bound)

        queue_mb = int(_QUEUE_SHARE * settings.memory_mb)
        iterations = prove_between(other_work, turns.deadline, standing, queue_mb)
        monitor.progress(standing.profit, standing.bound)
        return standing.proposal(iterations)


class _SearchTurns:
    def __init__(self, standing: Standing, settings: Settings) -> None:
        from icftosp.methods.search.search import Search

        self._standing = standing
        self._started = time.monotonic()
        self.deadline = self._started + _SHARE_OF_LIMIT * settings.time
        self._search = Search(standing.instance, settings.seed)
        self._steps = self._search.run(self.deadline)
        order_count = len(standing.instance.orders)
        self._head_start = min(_HEAD_START * order_count, _SEARCH_SHARE * settings.time)
        self._searched = 0.0

    def catch_up(self) -> None:
        """The search makes up its share of the time."""
        began = time.monotonic()
        owed = max(self._head_start, _SEARCH_SHARE * (began - self._started)) - self._searched
        if owed <= 0:
            return
        for _ in self._steps:
            if time.monotonic() > began + owed:
                break
        profit = self._search.profit
        if profit is not None and not self._standing.is_as_good_as(profit):
            self._standing.offer(self._search.sequences() or [], "search")
        self._searched += time.monotonic() - began
