"""`solver=search`. Numba is imported only on the way to a solve."""

import time
from difflib import get_close_matches

from pydantic import ValidationError

from icftosp.methods.base import Method, Proposal
from icftosp.methods.search.parameters import SearchParameters
from icftosp.problem.instance import Instance
from icftosp.solvers.base import Settings, Value
from icftosp.solvers.monitor import Monitor

_SHARE_OF_LIMIT = 0.99
"""The rest is for the last moves, and for handing the plan over."""


class LocalSearch(Method):
    known_rules = (
        "release",
        "late_cost",
        "deadline",
        "setup_needs_lot",
        "required",
        "testers",
        "eligibility",
        "downtime",
        "moving_cost",
    )

    def version(self) -> str:
        return "2"

    def check_parameter(self, name: str, value: Value) -> str:
        names = list(SearchParameters.model_fields)
        if name not in names:
            (nearest,) = get_close_matches(name, names, n=1, cutoff=0)
            raise ValueError(f"the search has no such parameter; the nearest is `{nearest}`")
        try:
            SearchParameters.model_validate({name: value})
        except ValidationError as error:
            raise ValueError(error.errors()[0]["msg"].lower()) from None
        return name

    def prepare_process(self) -> None:
        from icftosp.methods.search.search import compile_search

        compile_search()

    def solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Proposal:
        from icftosp.methods.search.search import Search

        deadline = time.monotonic() + _SHARE_OF_LIMIT * settings.time
        parameters = SearchParameters.model_validate(dict(settings.params))
        search = Search(instance, settings.seed, parameters)
        for _ in search.run(deadline):
            monitor.progress(search.profit)
        return Proposal(search.sequences(), iterations=search.moves)
