"""What only CBC's log tells: its counts, and the incumbents of its feasibility pump."""

import re
from dataclasses import replace

from icftosp.solvers.base import Outcome
from icftosp.solvers.counts import Counters
from icftosp.solvers.monitor import Point

SENSE_LINE = "Objective sense: {}"
"""The adapter logs this, since CBC does not."""
_NODES = re.compile(r"(?m)^Enumerated nodes: +(\d+)")
_SEARCH_ITERATIONS = re.compile(r"(?m)^Total iterations: +(\d+)")
_LP_ITERATIONS = re.compile(r" - (\d+) iterations time")
_BARRIER_ITERATION = re.compile(r"(?m)^(\d+) Primal \S+ Dual \S+ Complementarity")
# Round, pass, fractional columns, their infeasibility, status, objective, seconds.
# The mark is * without UTF-8.
_PUMP_ROW = re.compile(
    r"(?m)^ *[★*] +\d+ +\d+ +\d+ +\S+ +[a-z& ]*solution +(-?\d[\d.e+-]*) +(\d[\d.]*) *$"
)


def with_counts(outcome: Outcome, log: str) -> Outcome:
    """The C getters give 0 for an LP, and leave out CBC's mini branch-and-bound."""
    nodes = _last_count(_NODES, log) or 0  # the line is missing only if no search began
    counters = _counters(log)
    outcome = counters.add_to(replace(outcome, nodes=nodes))
    if _SEARCH_ITERATIONS.search(log):
        return outcome  # nothing is logged of the root's LP
    # Nor is a barrier without crossover logged.
    return replace(outcome, method_ran=counters.method_ran(has_basis=True))


def _counters(log: str) -> Counters:
    in_search = _last_count(_SEARCH_ITERATIONS, log)
    if in_search is not None:
        return Counters(in_search)
    total = _last_count(_LP_ITERATIONS, log)
    barrier = _last_count(_BARRIER_ITERATION, log)
    if barrier is None:
        return Counters(total)
    crossover = None if total is None else max(total - barrier, 0)
    return Counters(crossover, barrier, asked="barrier")


def _last_count(pattern: re.Pattern[str], log: str) -> int | None:
    counts = pattern.findall(log)
    return int(counts[-1]) if counts else None


def with_pump_incumbents(trajectory: list[Point], log: str) -> list[Point]:
    """The log has each of them, but the callback only the last, as the pump ends."""
    points = trajectory + _pump_incumbents(trajectory, log)
    points.sort(key=lambda point: point[0])
    better = max if SENSE_LINE.format("MAX") in log else min
    merged: list[Point] = []
    best: float | None = None
    latest_bound: float | None = None
    for seconds, objective, bound in points:
        if objective is not None:
            best = objective if best is None else better(best, objective)
        if bound is not None:
            latest_bound = bound
        merged.append((seconds, best, latest_bound))
    return merged


def _pump_incumbents(trajectory: list[Point], log: str) -> list[Point]:
    # The log has six digits, so take an objective from the callback where both have it.
    exact: dict[float, float] = {}
    for _, objective, _ in trajectory:
        if objective is not None:
            exact.setdefault(float(f"{objective:.6g}"), objective)
    points: list[Point] = []
    for digits, seconds in _PUMP_ROW.findall(log):
        logged = float(digits)
        points.append((float(seconds), exact.get(logged, logged), None))
    return points
