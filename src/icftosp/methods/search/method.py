"""`solver=search`. Numba is imported only on the way to a solve."""

from icftosp.methods.base import Method, Proposal
from icftosp.problem.instance import Instance
from icftosp.problem.rules import ALL_RULES
from icftosp.solvers.base import Settings, Value
from icftosp.solvers.monitor import Monitor


class LocalSearch(Method):
    known_rules = ALL_RULES

    def version(self) -> str:
        return "2"

    def check_parameter(self, name: str, value: Value) -> str:
        if name != "iterations":
            raise ValueError("the search takes only the parameter `iterations`")
        if type(value) is not int or value < 1:
            raise ValueError("expected a whole number of 1 or more")
        return name

    def prepare_process(self) -> None:
        from icftosp.methods.search.search import compile_search

        compile_search()

    def solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Proposal:
        from icftosp.methods.search.search import Search

        search = Search(instance, settings.seed)
        for _ in search.run(
            0.99 * settings.time, int(settings.params.get("iterations", 0)) or None
        ):
            monitor.progress(search.profit)
        return Proposal(search.sequences(), iterations=search.moves)
