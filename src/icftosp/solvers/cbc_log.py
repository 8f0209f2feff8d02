"""The incumbents of CBC's feasibility pump. Its log has each one, but its callback only the last, as the pump ends."""

import re

from icftosp.solvers.monitor import Point

SENSE_LINE = "Objective sense: {}"
"""The adapter logs this, since CBC does not."""
# Round, pass, fractional columns, their infeasibility, status, objective, seconds. The mark is * without UTF-8.
_PUMP_ROW = re.compile(
    r"(?m)^ *[★*] +\d+ +\d+ +\d+ +\S+ +[a-z& ]*solution +(-?\d[\d.e+-]*) +(\d[\d.]*) *$"
)


def with_pump_incumbents(trajectory: list[Point], log: str) -> list[Point]:
    # The log has six digits, so take an objective from the callback where both have it.
    exact = {
        float(f"{objective:.6g}"): objective
        for _, objective, _ in reversed(trajectory)
        if objective is not None
    }
    logged: list[Point] = [
        (float(seconds), exact.get(float(objective), float(objective)), None)
        for objective, seconds in _PUMP_ROW.findall(log)
    ]
    better = max if SENSE_LINE.format("MAX") in log else min
    merged: list[Point] = []
    best = latest_bound = None
    for seconds, objective, bound in sorted(trajectory + logged, key=lambda point: point[0]):
        best = better((value for value in (best, objective) if value is not None), default=None)
        latest_bound = latest_bound if bound is None else bound
        merged.append((seconds, best, latest_bound))
    return merged
