"""Checks a claim about a pure LP by its proof: the duals of an optimum, or a Farkas ray.

The residuals are relative, so that they do not depend on the model's units.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from icftosp.arrays import Floats
from icftosp.checks.solution import Solution
from icftosp.milp.model import Model
from icftosp.results.record import NO_SOLUTION, Answer
from icftosp.solvers.base import Outcome

FIRST_ORDER_TOLERANCE = 1e-4
"""Such a method stops at a small error in a norm, which leaves single rows further out."""
_NOISE = 1e-9
"""A reduced cost this small counts as a residual, or a bound of 1e9 would make a gap of it."""


def tolerance_for(outcome: Outcome, tolerance: float) -> float:
    is_rough = outcome.algorithm == "first_order" and not outcome.crossover_iterations
    return max(tolerance, FIRST_ORDER_TOLERANCE) if is_rough else tolerance


def with_residuals(
    answer: Answer, outcome: Outcome, model: Model, tolerance: float, floor: float
) -> Answer:
    """`floor` is the objective's, in the unit of the model."""
    if outcome.status in NO_SOLUTION and outcome.farkas is not None:
        residual, is_contradiction = _farkas(model, _by_row(model, outcome.farkas))
        certified = is_contradiction and residual <= tolerance
        return answer.updated(dual_residual=residual, certified=certified)
    if answer.violation is None or outcome.values is None:
        return answer
    solution = Solution(model, _vector(model.column_names, outcome.values))
    answer = answer.updated(primal_residual=_primal_residual(solution))
    if outcome.status != "optimal" or outcome.duals is None:
        return answer
    residual, gap = _optimality(solution, _by_row(model, outcome.duals), floor)
    certified = max(residual, gap) <= tolerance
    return answer.updated(dual_residual=residual, duality_gap=gap, certified=certified)


@dataclass(frozen=True)
class _Combination:
    """The rows, added up with weights: `coefficients @ x >= side` holds for every solution."""

    coefficients: Floats
    side: float
    term_sizes: Floats
    """By column, the sum of the sizes of the terms in its coefficient."""
    side_size: float

    @classmethod
    def of(cls, model: Model, weights: Floats) -> "_Combination":
        """A weight on a side that the row lacks is dropped, and shows in the columns instead."""
        sides = np.where(weights > 0, model.row_lower, model.row_upper)
        usable = np.isfinite(sides)
        weights = np.where(usable, weights, 0)
        terms = weights[usable] * sides[usable]
        return cls(
            coefficients=model.matrix.T @ weights,
            side=float(terms.sum()),
            term_sizes=abs(model.matrix.T) @ np.abs(weights),
            side_size=float(np.abs(terms).sum()),
        )


def _optimality(solution: Solution, duals: Floats, floor: float) -> tuple[float, float]:
    """The dual residual and the duality gap, as of a minimisation."""
    model = solution.model
    sign = -1 if model.maximize else 1
    costs = sign * model.objective
    rows = _Combination.of(model, sign * duals)
    reduced = costs - rows.coefficients
    sizes = np.abs(reduced) / np.maximum(np.abs(costs) + rows.term_sizes, _typical(costs))
    cheapest = np.where(reduced > 0, model.lower, model.upper)
    is_residual = ~np.isfinite(cheapest) | (sizes <= _NOISE)
    dual_objective = rows.side + float(reduced @ np.where(is_residual, solution.x, cheapest))
    objective = sign * solution.objective
    gap = abs(objective - dual_objective) / max(floor, abs(objective), abs(dual_objective))
    return _largest(sizes[is_residual]), gap


def _farkas(model: Model, weights: Floats) -> tuple[float, bool]:
    """The ray's residual, and whether no point within the bounds satisfies its sum of rows."""
    rows = _Combination.of(model, weights)
    sizes = np.abs(rows.coefficients) / np.maximum(rows.term_sizes, _typical(rows.term_sizes))
    furthest = np.where(rows.coefficients > 0, model.upper, model.lower)
    is_residual = ~np.isfinite(furthest) | (sizes <= _NOISE)
    terms = rows.coefficients[~is_residual] * furthest[~is_residual]
    shortfall = rows.side - terms.sum()
    is_contradiction = shortfall > _NOISE * (rows.side_size + np.abs(terms).sum())
    return _largest(sizes[is_residual]), bool(is_contradiction)


def _primal_residual(solution: Solution) -> float:
    """Relative as in `Solution.fault`."""
    rows = solution.row_violations / np.maximum(1, solution.row_scales)
    bounds = solution.bound_violations / np.maximum(1, np.abs(solution.x))
    return _largest(np.concatenate([rows, bounds]))


def _by_row(model: Model, values: Mapping[str, float]) -> Floats:
    """What is no finite number proves nothing, like a 0."""
    return np.nan_to_num(_vector(model.row_names, values), posinf=0, neginf=0)


def _vector(names: NDArray[np.bytes_], values: Mapping[str, float]) -> Floats:
    return np.array([values.get(name.decode(), 0.0) for name in names], dtype=float)


def _typical(numbers: Floats) -> float:
    sizes = np.abs(numbers[numbers != 0])
    return float(sizes.mean()) if len(sizes) else 1.0


def _largest(sizes: Floats) -> float:
    return float(sizes.max(initial=0))
