"""Gives HiGHS a start, and reads from its log what became of it."""

import re
from collections.abc import Mapping
from typing import Any

import highspy

from icftosp.solvers.base import INTEGRALITY
from icftosp.solvers.starts import logged_verdict

# A start that leaves columns open is completed by a solve of its own, which is logged first.
_COMPLETION = re.compile(
    r"(?ms)^Attempting to find feasible solution .*?^(?:Model status +:|  Solution status) +(\S+)"
)


def integer_columns(lp: Any) -> list[int]:
    integer = highspy.HighsVarType.kInteger
    return [column for column, kind in enumerate(lp.integrality_) if kind == integer]


def start_from(highs: Any, start: Mapping[str, float]) -> bool:
    """Returns whether HiGHS must search for the values of some integer columns."""
    lp = highs.getLp()
    integers = integer_columns(lp)
    if not integers:
        return False
    given = {column: start[name] for column, name in enumerate(lp.col_names_) if name in start}
    highs.setSolution(len(given), list(given), list(given.values()))
    return any(
        column not in given or abs(given[column] - round(given[column])) > INTEGRALITY
        for column in integers
    )


def start_verdict(log: str) -> bool | None:
    """`setSolution` answers kOk whatever the start."""
    if completion := _COMPLETION.search(log):
        return completion[1] in ("Optimal", "feasible")
    return logged_verdict(
        log,
        accepted=r"(?m)^Assessing feasibility of MIP .*: feasible$|^MIP start solution is feasible",
        rejected=r"WARNING: Assessing feasibility of MIP|MIP start solution is infeasible",
    )
