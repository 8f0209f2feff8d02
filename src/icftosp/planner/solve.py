"""Picks the methods for a book, shares the time and the cores among them, and keeps the best plan."""

import time
from concurrent.futures import ThreadPoolExecutor

from icftosp.errors import DeclinedError, InputError
from icftosp.methods.exact.budget import Budget
from icftosp.methods.exact.method import solve_exactly
from icftosp.methods.greedy import greedy_sequence
from icftosp.planner.conflict import plain_conflict
from icftosp.planner.incumbent import Incumbent
from icftosp.planner.plan import Plan
from icftosp.problem.instance import Instance
from icftosp.problem.rules import rules_of
from icftosp.problem.schedule import replay
from icftosp.resources import cores, free_memory_mb

_QUICK_TYPES = (
    20  # each further type doubles the exact method's time; here the family model overtakes it
)
_QUICK_SECONDS = 3
_MOST_SEARCHERS = 16
_SEARCH_SECONDS_PER_ORDER = 0.03
"""By then the search has mostly done its work, and the MILP solver may start."""


def solve(
    instance: Instance,
    *,
    solver: str | None = None,
    formulation: str | None = None,
    time_limit: float = 60.0,
) -> Plan:
    """The most profitable plan, or at the time limit (in seconds) the best one found.

    Raises NoPlanError if none was found that takes every required order.
    """
    incumbent = Incumbent(instance)
    improve(incumbent, solver, formulation, time_limit)
    return incumbent.plan()


def improve(
    incumbent: Incumbent, solver: str | None, formulation: str | None, time_limit: float
) -> None:
    """Whenever this is interrupted, the incumbent holds the best plan so far."""
    if not 0 < time_limit <= 1e8:
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit}")
    if solver in ("exact", "search") and formulation:
        raise InputError(f"solver {solver} uses no formulation")
    instance, deadline = incumbent.instance, time.monotonic() + time_limit
    plain = not rules_of(instance)
    if plain_conflict(incumbent.shop):
        incumbent.rule_out()
        return
    if plain:
        incumbent.offer([greedy_sequence(instance)], "greedy")
    if solver == "search":
        _search(incumbent, deadline, prove=False)
    elif solver or formulation:
        _by_name(
            incumbent, solver or "highs", formulation, time_limit if plain else 0.9 * time_limit
        )
        if (
            not plain and not incumbent.finished.is_set()
        ):  # the greedy plan stands in only for the paper's problem
            _search(
                incumbent, time.monotonic() + min(0.1 * time_limit, _QUICK_SECONDS), prove=False
            )
    else:
        few_types = len(set(incumbent.shop.kind.tolist())) <= _QUICK_TYPES
        if few_types or not plain:
            _exactly(incumbent, time_limit / 2 if plain else min(time_limit / 4, _QUICK_SECONDS))
        if not incumbent.finished.is_set():
            _search(incumbent, deadline, prove=True)


def _by_name(incumbent: Incumbent, solver: str, formulation: str | None, seconds: float) -> None:
    if solver != "exact":
        from icftosp.planner.milp import Milp  # its imports would double the time of a small book

        Milp(incumbent, solver, formulation).run(time.monotonic() + seconds)
    elif reason := _exactly(incumbent, seconds):
        incumbent.notes.append(f"The exact method gave up: {reason}.")


def _exactly(incumbent: Incumbent, seconds: float) -> str | None:
    """Returns why there is no answer, if there is none."""
    incumbent.activity = "trying the exact method"
    try:
        sequences = solve_exactly(incumbent.instance, Budget(seconds, free_memory_mb() // 2))
    except (DeclinedError, TimeoutError) as error:
        return str(error) or "out of time"
    if sequences is None:
        incumbent.rule_out()
    else:
        incumbent.offer(sequences, "exact")
        incumbent.tighten(replay(incumbent.instance, sequences).profit)
    return None


def _search(incumbent: Incumbent, deadline: float, *, prove: bool) -> None:
    """On every core. To `prove`, HiGHS later takes one of them over, and starts from the best plan."""
    seconds = deadline - time.monotonic()
    incumbent.activity = "loading the search, which is compiled on its first use"
    from icftosp.methods.search.search import compile_search
    from icftosp.planner.milp import Milp
    from icftosp.planner.searching import Searcher

    compile_search()
    now = time.monotonic()
    deadline = handover = now + seconds
    searchers = [Searcher(incumbent, seed + 1) for seed in range(min(cores(), _MOST_SEARCHERS))]
    milp = Milp(incumbent, "highs", None) if prove else None
    if milp and milp.has_a_chance(seconds):
        share = 1 / 3 if len(searchers) > 1 else 1 / 2
        handover = now + min(
            share * seconds, _SEARCH_SECONDS_PER_ORDER * len(incumbent.instance.orders)
        )
    with ThreadPoolExecutor(len(searchers)) as threads:
        try:
            incumbent.activity = "searching"
            list(threads.map(lambda searcher: searcher.run(handover), searchers))
            if milp and handover < deadline and not incumbent.finished.is_set():
                others = threads.map(lambda searcher: searcher.run(deadline), searchers[1:])
                milp.run(deadline, from_incumbent=True)
                searchers[0].run(deadline)
                list(others)
        finally:
            incumbent.finished.set()
