"""Picks the quickest exact method for a book, and keeps the best plan that any method found."""

import time

from icftosp.errors import DeclinedError, InputError
from icftosp.methods.exact.budget import Budget
from icftosp.methods.exact.by_types import best_sequence
from icftosp.planner.fallback import greedy_sequence, profit_bound
from icftosp.planner.plan import Plan, make_plan
from icftosp.problem.instance import Instance
from icftosp.problem.rules import unknown_rules
from icftosp.problem.schedule import replay
from icftosp.resources import free_memory_mb

_QUICK_TYPES = 20  # each further type doubles the exact method's time; here the family model overtakes it


def solve(
    instance: Instance, *, solver: str | None = None, formulation: str | None = None, time_limit: float = 60.0
) -> Plan:
    """The most profitable plan, or at the time limit (in seconds) the best one found."""
    if not 0 < time_limit <= 1e8:
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit}")
    if reason := unknown_rules(instance, ()):
        raise InputError(f"the planner cannot take this instance: {reason}")
    if solver == "exact" and formulation:
        raise InputError("solver exact uses no formulation")
    deadline, memory_mb = time.monotonic() + time_limit, free_memory_mb() // 2
    if solver == "exact":
        plan = _exactly(instance, time_limit, memory_mb)
        if isinstance(plan, Plan):
            return plan
        notes = [f"The exact method gave up: {plan}."]
        return make_plan(instance, greedy_sequence(instance), profit_bound(instance), "greedy", notes)
    if solver or formulation:
        return _by_milp(instance, solver or "highs", formulation or "family", deadline, memory_mb)

    few_types = len({order.type for order in instance.orders}) <= _QUICK_TYPES
    if few_types:
        plan = _exactly(instance, time_limit / 2, memory_mb)
        if isinstance(plan, Plan):
            return plan
    found = _by_milp(instance, "highs", "family", deadline, memory_mb)
    if found.optimal or few_types:
        return found
    plan = _exactly(instance, deadline - time.monotonic(), memory_mb)
    return plan if isinstance(plan, Plan) else found


def _exactly(instance: Instance, seconds: float, memory_mb: int) -> Plan | str:
    """The best plan, or why there is none."""
    try:
        sequence = best_sequence(instance, Budget(seconds, memory_mb))
    except (DeclinedError, TimeoutError) as error:
        return str(error) or "out of time"
    return make_plan(instance, sequence, replay(instance, sequence).profit, "exact", [])


def _by_milp(instance: Instance, solver: str, formulation: str, deadline: float, memory_mb: int) -> Plan:
    from icftosp.planner.milp import solve_milp  # its imports would double the time of a small book

    sequence, bound, method = greedy_sequence(instance), profit_bound(instance), "greedy"
    at_hand = replay(instance, sequence).profit * (1 - 1e-9)
    answer = solve_milp(instance, solver, formulation, deadline, memory_mb)
    if answer.sequence is not None and (answer.objective or 0) >= at_hand:
        sequence, method = list(answer.sequence), f"{solver} / {formulation}"
    if answer.bound is not None and answer.bound >= at_hand:  # one below a plan in hand is wrong
        bound = min(bound, answer.bound)
    notes = [f"{solver} with formulation {formulation}, {answer.status}: {answer.message}."] if answer.message else []
    return make_plan(instance, sequence, bound, method, notes)
