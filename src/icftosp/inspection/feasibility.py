"""Whether a model has a solution. A yes rests on a solution that was checked."""

from dataclasses import replace

import numpy as np

from icftosp.arrays import Floats
from icftosp.checks.solution import Solution
from icftosp.inspection.clock import Deadline
from icftosp.inspection.parts import is_lp, relaxation, with_whole_bounds, without_objective
from icftosp.inspection.solving import row_factors, solve
from icftosp.milp.logic import held_at
from icftosp.milp.original import Original

_TOLERANCE = 1e-6
_ROW_NOISE = 1e-11
"""A share of the sizes of a row's terms."""


def has_solution(
    original: Original, deadline: Deadline, solvers: tuple[str, ...] = ("HiGHS", "SCIP")
) -> bool | None:
    """None if that stays open. A solver is asked only if the one before it gave no sound answer."""
    question = with_whole_bounds(without_objective(original))
    for solver in solvers:
        solved = solve(question, deadline.left, by=solver)
        if solved.ending in ("infeasible", "no_optimum"):  # with no objective, both say the same
            return False
        if solved.x is not None and _leads_to_solution(question, solved.x, deadline):
            return True
    return None


def rounds_to_solution(original: Original, x: Floats) -> bool:
    """Whether a plain rounding of `x` is a solution, which spares many models a search."""
    question = with_whole_bounds(original)
    integer = original.model.integer
    roundings = np.rint(x), np.ceil(x - _TOLERANCE), np.floor(x + _TOLERANCE)
    points = [np.where(integer, rounded, x) for rounded in roundings]
    return any(_holds(_settled(question, point)) for point in [*points, np.zeros_like(x)])


def _leads_to_solution(question: Original, x: Floats, deadline: Deadline) -> bool:
    """A solver's solution may lean on the integrality tolerance, and fail once it is rounded."""
    point = _settled(question, x)
    if _holds(point):
        return True
    if is_lp(question):
        return False
    held = point.model  # whose bounds and sides keep the point's sets and indicators
    fixed = replace(
        held,
        lower=np.where(held.integer, point.x, held.lower),
        upper=np.where(held.integer, point.x, held.upper),
    )
    rest = relaxation(Original(fixed, np.zeros_like(question.semi)))
    mended = solve(rest, deadline.left).x
    return mended is not None and _holds(_settled(question, mended))


def _settled(question: Original, x: Floats) -> Solution:
    """The nearest point that every column's bounds and kind allow."""
    point = Solution.of_original(question, np.where(question.model.integer, np.rint(x), x))
    x = np.clip(point.x, point.model.lower, point.model.upper)
    return replace(point, model=held_at(point.model, x), x=x)


def _holds(point: Solution) -> bool:
    allowed = _TOLERANCE / row_factors(point.model) + _ROW_NOISE * point.row_scales
    return bool((point.row_violations <= allowed).all()) and not point.bound_violations.any()
