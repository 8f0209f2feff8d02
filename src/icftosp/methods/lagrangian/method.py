"""`solver=lagrangian`: a plan from the search, and then a bound or a proof for it."""

import time
from contextlib import suppress

from icftosp.errors import DeclinedError
from icftosp.methods.base import Method, Proposal
from icftosp.methods.budget import Budget
from icftosp.methods.exact.method import Exact
from icftosp.methods.standing import Standing
from icftosp.problem.instance import Instance
from icftosp.problem.shop import Shop
from icftosp.solvers.base import Settings, Value
from icftosp.solvers.monitor import Monitor

_SHARE_OF_LIMIT = 0.97
"""The rest is for a last step of the prices, and for handing the plan over."""
_SEARCH_SHARE = 0.3
_SEARCH_SECONDS_PER_ORDER = 0.05


class Lagrangian(Method):
    known_rules = Exact.known_rules

    def version(self) -> str:
        return "1"

    def check_parameter(self, name: str, value: Value) -> str:
        raise ValueError("the Lagrangian method takes no parameters")

    def prepare_process(self) -> None:
        import icftosp.methods.exact.deepening  # noqa: F401
        from icftosp.methods.lagrangian.paths import compile_paths
        from icftosp.methods.search.search import compile_search

        compile_search()
        compile_paths()

    def solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Proposal:
        from icftosp.methods.exact.deepening import close_gap
        from icftosp.methods.search.search import Search

        started = time.monotonic()
        deadline = started + _SHARE_OF_LIMIT * settings.time
        standing = Standing(instance)
        search = Search(instance, settings.seed)

        def search_until(moment: float) -> None:
            for _ in search.run(moment):
                if search.profit is not None and not standing.is_as_good_as(search.profit):
                    standing.offer(search.sequences() or [], "search", search.profit)
                monitor.progress(standing.profit, standing.bound)

        enough = _SEARCH_SECONDS_PER_ORDER * len(instance.orders)
        search_until(started + min(_SEARCH_SHARE * settings.time, enough))
        budget = Budget(deadline - time.monotonic(), settings.memory_mb, standing.finished)
        with suppress(TimeoutError, DeclinedError):
            close_gap(Shop.of(instance), standing, budget)
        if not standing.finished.is_set():
            search_until(deadline)
        return standing.proposal()
