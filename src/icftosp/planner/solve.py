"""Picks the quickest exact method for a book, and keeps the best plan that any method found."""

import time

import psutil

from icftosp.errors import DeclinedError, InputError
from icftosp.exact.budget import Budget
from icftosp.exact.search import best_sequence
from icftosp.planner.fallback import greedy_sequence, profit_bound
from icftosp.planner.plan import Plan, make_plan
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import replay

_QUICK_TYPES = 20  # each further type doubles the exact method's time; here the family model overtakes it


def solve(
    instance: Instance, *, solver: str | None = None, formulation: str | None = None, time_limit: float = 60.0
) -> Plan:
    """The most profitable plan, or at the time limit (in seconds) the best one found."""
    if not 0 < time_limit <= 1e8:
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit}")
    if solver == "exact" and formulation:
        raise InputError("solver exact uses no formulation")
    deadline, memory_mb = time.monotonic() + time_limit, psutil.virtual_memory().available >> 21  # half
    notes: list[str] = []
    few_types = len({order.type for order in instance.orders}) <= _QUICK_TYPES
    if solver == "exact" or (few_types and not solver and not formulation):
        try:
            sequence = best_sequence(instance, Budget(time_limit if solver else time_limit / 2, memory_mb))
            return make_plan(instance, sequence, replay(instance, sequence).profit, "exact", notes)
        except (DeclinedError, TimeoutError) as error:
            notes += [f"The exact method gave up: {str(error) or 'out of time'}."] if solver else []

    sequence, bound, method = greedy_sequence(instance), profit_bound(instance), "greedy"
    if solver != "exact":
        from icftosp.planner.milp import solve_milp  # its imports would double the time of a small book

        solver, formulation = solver or "highs", formulation or "family"
        answer = solve_milp(instance, solver, formulation, deadline, memory_mb)
        at_hand = replay(instance, sequence).profit
        if answer.message:
            notes.append(f"{solver} with formulation {formulation}, {answer.status}: {answer.message}.")
        if answer.sequence is not None and (answer.objective or 0) >= at_hand * (1 - 1e-9):
            sequence, method = list(answer.sequence), f"{solver} / {formulation}"
        # A bound below a plan in hand is wrong, and proves nothing.
        if answer.bound is not None and answer.bound >= at_hand * (1 - 1e-9):
            bound = min(bound, answer.bound)
    return make_plan(instance, sequence, bound, method, notes)
