"""The columns along which an LP's objective improves without end. It needs a sandbox."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.checks.linear import UndecidedError, lp_optimum
from icftosp.checks.rays import improving_ray
from icftosp.checks.solution import Solution
from icftosp.inspection.parts import entries
from icftosp.milp.model import Model

_VISIBLE_SHARE = 1e-5
"""A cost below this share of the largest may be lost in the solver's tolerance."""
_SCALING_PASSES = 4
_ROW_NOISE = 1e-12


def may_hide_a_ray(lp: Model) -> bool:
    """Whether a column that could run away has a cost too faint for an "optimal" to be trusted."""
    sizes = np.abs(lp.objective)
    return bool((_gains_for_ever(lp) & (sizes < _VISIBLE_SHARE * sizes.max())).any())


def runaway_directions(lp: Model) -> Floats | None:
    """For each column, 1 if it grows along a checked ray, -1 if it falls, and else 0."""
    for model in (_equilibrated(lp), lp):
        while _gains_for_ever(model).any():
            with suppress(UndecidedError):
                ray = improving_ray(model)
                if ray is not None:
                    return np.sign(_without_bystanders(model, ray))
            model = _with_faint_costs_only(model)
    return None


def _gains_for_ever(lp: Model) -> Flags:
    gains = lp.objective if lp.maximize else -lp.objective
    rising: Flags = (gains > 0) & (lp.upper == np.inf)
    falling: Flags = (gains < 0) & (lp.lower == -np.inf)
    return rising | falling


def _with_faint_costs_only(lp: Model) -> Model:
    """Holds the columns with the larger costs still, so that the fainter costs come into view."""
    sizes = np.abs(lp.objective)
    held = sizes >= _VISIBLE_SHARE * sizes.max()
    return replace(
        lp,
        objective=np.where(held, 0, lp.objective),
        lower=np.where(held, 0, lp.lower),
        upper=np.where(held, 0, lp.upper),
    )


def _equilibrated(lp: Model) -> Model:
    """With coefficients near 1, since a ray through `x ≤ 1e9 y` moves y by less than the tolerance.

    Sides and bounds stay as they are: a ray depends only on which of them are finite.
    """
    rows, columns, values = entries(lp)
    row_count, column_count = lp.matrix.shape
    exponents = np.log2(np.abs(values))
    column_shifts = np.zeros(column_count, dtype=int)
    for _ in range(_SCALING_PASSES):
        row_shifts = -_whole_means(exponents + column_shifts[columns], rows, row_count)
        column_shifts = -_whole_means(exponents + row_shifts[rows], columns, column_count)
    matrix = lp.matrix.copy()
    matrix.data = np.ldexp(values, row_shifts[rows] + column_shifts[columns])
    return replace(lp, matrix=matrix, objective=np.ldexp(lp.objective, column_shifts))


def _whole_means(values: Floats, groups: Indices, count: int) -> Indices:
    sizes = np.maximum(np.bincount(groups, minlength=count), 1)
    means: Indices = np.rint(np.bincount(groups, values, count) / sizes).astype(np.intp)
    return means


def _without_bystanders(lp: Model, ray: Floats) -> Floats:
    """Moves the columns that cost nothing no further than the others force them to."""
    has_cost = lp.objective != 0
    shortest = replace(
        lp,
        maximize=False,
        objective=np.sign(ray),
        lower=np.where(has_cost, ray, np.minimum(ray, 0)),
        upper=np.where(has_cost, ray, np.maximum(ray, 0)),
        row_lower=np.where(np.isfinite(lp.row_lower), 0.0, -np.inf),
        row_upper=np.where(np.isfinite(lp.row_upper), 0.0, np.inf),
    )
    direction = lp_optimum(shortest)
    if direction is None:
        return ray
    shorter = Solution(shortest, np.clip(direction, shortest.lower, shortest.upper))
    holds = (shorter.row_violations <= _ROW_NOISE * shorter.row_scales).all()
    return shorter.x if holds else ray
