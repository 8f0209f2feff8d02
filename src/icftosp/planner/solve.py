"""Picks the methods for a book, shares the time among them, and keeps the best plan."""

import math
import time
from collections.abc import Collection

from icftosp.errors import DeclinedError, InputError
from icftosp.methods import greedy
from icftosp.methods.budget import Budget
from icftosp.methods.exact.method import solve_exactly
from icftosp.planner.conflict import plain_conflict
from icftosp.planner.incumbent import Incumbent
from icftosp.planner.plan import Plan
from icftosp.planner.replanning import Previous, Replanning
from icftosp.planner.time_limit import TimeLimit
from icftosp.problem.instance import Instance
from icftosp.problem.rules import rules_of
from icftosp.problem.schedule import replay
from icftosp.resources import free_memory_mb

_QUICK_TYPES = 20
"""Each further type doubles the exact method's time. Here branch and cut overtakes it."""
_QUICK_SECONDS = 3
_FEW_ORDERS = 30
"""With more, the exact method seldom ends quickly unless a plan and prices guide it."""
_GLANCE_SECONDS = 0.5
_CONFLICT_SHARE = 0.1
"""Of the limit, for the first look at whether the required orders can fit."""
_GREEDY_SHARE = 0.1
"""Of the limit, after which the greedy method begins no further tour."""
_LEAST_GREEDY_SECONDS = 0.2
_FALLBACK_SHARE = 0.1
"""Of the limit, for the search after a solver that was asked for by name."""
_LOADING_SECONDS = 1.0
"""About what it takes to load the search."""
_LEAST_PROVING_SECONDS = 0.5
"""With less time left, nothing that could give a proof would even be loaded."""
_LEAST_SEARCH_SECONDS = 0.1
"""Enough for a first plan, should loading the search have used up a short limit."""


def solve(
    instance: Instance,
    *,
    solver: str | None = None,
    formulation: str | None = None,
    time_limit: float = 60.0,
    previous: Previous | None = None,
    change_cost: float | None = None,
    frozen: Collection[str] = (),
) -> Plan:
    """The most profitable plan, or at the time limit (in seconds) the best one found.

    `previous` is an earlier plan, or each tester's name with its orders' names in turn. Rejecting
    one of them or moving it to another tester must then earn more than `change_cost`, and the
    `frozen` ones keep their tester and their turn.

    Raises NoPlanError if none was found that takes every required order.
    """
    limit = TimeLimit(time_limit)
    if previous is not None:
        replanning = Replanning(instance, previous, change_cost, frozen)
        improve(replanning.incumbent, solver, formulation, limit)
        return replanning.plan(limit.left_with_grace())
    if change_cost is not None or frozen:
        raise InputError("a change cost or frozen orders need a previous plan")
    incumbent = Incumbent(instance)
    improve(incumbent, solver, formulation, limit)
    return incumbent.plan(limit.left_with_grace())


def improve(
    incumbent: Incumbent, solver: str | None, formulation: str | None, limit: TimeLimit
) -> None:
    """Whenever this is interrupted, the incumbent holds the best plan so far."""
    if solver in ("exact", "search") and formulation:
        raise InputError(f"solver {solver} uses no formulation")
    conflict = plain_conflict(incumbent.shop, _CONFLICT_SHARE * limit.seconds)
    if conflict:
        incumbent.rule_out(conflict)
        return
    if greedy.suits(incumbent.instance):
        _greedily(incumbent, max(_GREEDY_SHARE * limit.seconds, _LEAST_GREEDY_SECONDS))
    if solver == "search":
        _search(incumbent, limit)
    elif solver or formulation:
        _by_name(incumbent, solver or "highs", formulation, limit)
    else:
        _by_choice(incumbent, limit)


def _by_choice(incumbent: Incumbent, limit: TimeLimit) -> None:
    if rules_of(incumbent.instance):
        is_small = len(incumbent.instance.orders) <= _FEW_ORDERS
        _exactly(incumbent, min(limit.left() / 4, _QUICK_SECONDS if is_small else _GLANCE_SECONDS))
    elif len(set(incumbent.shop.kind.tolist())) <= _QUICK_TYPES:
        _exactly(incumbent, limit.left() / 2)
    greedy_must_do = greedy.suits(incumbent.instance) and not limit.left()
    if not incumbent.finished.is_set() and not greedy_must_do:
        _search(incumbent, limit, prove=True)


def _by_name(incumbent: Incumbent, solver: str, formulation: str | None, limit: TimeLimit) -> None:
    """Where there is no greedy plan to fall back on, a short search follows."""
    needs_fallback = not greedy.suits(incumbent.instance)
    fallback_seconds = _FALLBACK_SHARE * limit.seconds
    deadline = limit.deadline
    if needs_fallback:
        deadline -= max(fallback_seconds, min(_LOADING_SECONDS, limit.seconds / 2))
    if solver == "exact":
        reason = _exactly(incumbent, deadline - time.monotonic())
        if reason:
            incumbent.notes.append(f"The exact method gave up: {reason}.")
    else:
        from icftosp.planner.milp import Milp  # its imports would double the time of a small book

        Milp(incumbent, solver, formulation, limit.grace).run(deadline)
    if needs_fallback and not incumbent.finished.is_set():
        _search(incumbent, limit, most_seconds=min(fallback_seconds, _QUICK_SECONDS))


def _greedily(incumbent: Incumbent, seconds: float) -> None:
    incumbent.activity = "making a first plan"
    deadline = time.monotonic() + seconds
    sequence = greedy.greedy_sequence(incumbent.instance, lambda: time.monotonic() < deadline)
    incumbent.offer([sequence], "greedy", math.fsum(incumbent.shop.profit[sequence]))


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
        profit = replay(incumbent.instance, sequences).profit
        incumbent.offer(sequences, "exact", profit)
        incumbent.tighten(profit)
    return None


def _search(
    incumbent: Incumbent, limit: TimeLimit, *, prove: bool = False, most_seconds: float = math.inf
) -> None:
    """Loading machine code counts as time spent, but compiling it does not."""
    incumbent.activity = "loading the search, which is compiled on its first use"
    started = time.monotonic()
    from icftosp.methods.search.search import compile_search
    from icftosp.planner.searching import search

    if compile_search():
        limit.extend(time.monotonic() - started)
    prover = None
    if prove and limit.left() > _LEAST_PROVING_SECONDS:
        from icftosp.planner.proving import Prover

        prover = Prover(incumbent, limit)
    seconds = max(min(limit.left(), most_seconds), _LEAST_SEARCH_SECONDS)
    search(incumbent, time.monotonic() + seconds, prover)
