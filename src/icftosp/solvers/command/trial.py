"""A model with a known answer, which shows a wrong config or option before a campaign starts.

It maximises 5a + 4b - c, with general integers and a negative bound, on which readers differ.
"""

from collections.abc import Collection
from math import isclose

from icftosp.solvers.base import Outcome

_MODEL = """\
NAME trial FREE
OBJSENSE
    MAX
ROWS
 N objective
 L wood
 L time
COLUMNS
{opening} a objective 5
 a wood 6
 a time 1
 b objective 4
 b wood 4
 b time 2
 c objective -1
{closing}RHS
 rhs wood 24
 rhs time 6
BOUNDS
 PL bound a
 PL bound b
 LO bound c -2
 UP bound c 3
ENDATA
"""
_TOLERANCE = 1e-4


def model_text(features: Collection[str]) -> str:
    if "integer" not in features:
        return _MODEL.format(opening="", closing="")
    return _MODEL.format(
        opening=" MARKER 'MARKER' 'INTORG'\n", closing=" MARKER 'MARKER' 'INTEND'\n"
    )


def fault(outcome: Outcome, features: Collection[str]) -> str | None:
    optimum = 22 if "integer" in features else 23
    if outcome.status == "native_limit":  # a user's own limit may come first
        return None
    if outcome.status != "optimal" or outcome.objective is None:
        return f"a trial model with an optimum ended as {outcome.status}: {outcome.message}"
    if not isclose(outcome.objective, optimum, rel_tol=_TOLERANCE):
        return f"a trial model gave {outcome.objective:g}, but its maximum is {optimum}"
    values = {"a": 0.0, "b": 0.0, "c": 0.0, **(outcome.values or {})}
    worth = 5 * values["a"] + 4 * values["b"] - values["c"]
    if not isclose(worth, optimum, rel_tol=_TOLERANCE):
        return f"read.values gives a trial model's solution the worth {worth:g}, not {optimum}"
    return None
