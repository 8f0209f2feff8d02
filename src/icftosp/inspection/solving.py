"""Hands a model to a solver. Only a sandbox may call it, since a solver can crash."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

import highspy
import numpy as np

from icftosp.arrays import Floats
from icftosp.milp.logic import enforcing
from icftosp.milp.model import Model
from icftosp.milp.original import LARGEST_COEFFICIENT, Original
from icftosp.milp.rewrite import rewritten
from icftosp.tolerance import objective_floor

Ending = Literal["optimal", "infeasible", "no_optimum", "time_limit", "failed"]
"""`no_optimum` is unbounded, or else infeasible."""

_HIGHS_ENDINGS: dict[Any, Ending] = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kUnbounded: "no_optimum",
    highspy.HighsModelStatus.kUnboundedOrInfeasible: "no_optimum",
    highspy.HighsModelStatus.kTimeLimit: "time_limit",
}
_SCIP_ENDINGS: dict[str, Ending] = {
    "optimal": "optimal",
    "infeasible": "infeasible",
    "unbounded": "no_optimum",
    "inforunbd": "no_optimum",
    "timelimit": "time_limit",
}
_LEAST_ORDINARY_COST = 0.01
_MOST_ORDINARY_COST = 1e6
_HIGHS_OPTIONS = {
    "output_flag": False,
    "small_matrix_value": 1e-12,
    "mip_feasibility_tolerance": 1e-7,  # as for an LP, so that both find the same rows in conflict
}
_SCIP_OPTIONS = {
    "numerics/feastol": 1e-9,  # relative, so its default would pass 1,000,000.5 ≤ 1,000,000
    "numerics/epsilon": 1e-12,
    "numerics/sumepsilon": 1e-10,
}


@dataclass(frozen=True)
class Solved:
    ending: Ending
    x: Floats | None = None
    multipliers: Floats | None = None
    """Of the rows, in a proof that an LP is infeasible."""


def solve(
    original: Original, seconds: float, *, by: str = "HiGHS", with_proof: bool = False
) -> Solved:
    """`by` is HiGHS or SCIP. `with_proof` asks HiGHS for the multipliers.

    HiGHS fails on a model with sets or indicators.
    """
    if seconds <= 0:
        return Solved("time_limit")
    model = original.model
    if not len(model.objective):
        is_met = (model.row_lower <= 0).all() and (model.row_upper >= 0).all()
        return Solved("optimal", np.zeros(0)) if is_met else Solved("infeasible")
    if original.semi.any() or model.has_logic:
        model = rewritten(original)
    if model.has_logic and by != "SCIP":
        return Solved("failed")
    model = _scaled(model)
    solved = _by_scip(model, seconds) if by == "SCIP" else _by_highs(model, seconds, with_proof)
    if solved.x is None:
        return solved
    return replace(solved, x=solved.x[: len(original.semi)])


def row_factors(model: Model) -> Floats:
    """Powers of two that lift each row of tiny coefficients to where a tolerance cannot hide it."""
    model = enforcing(model, model.indicators)
    largest = np.zeros(len(model.row_lower))
    np.maximum.at(largest, model.matrix.indices, np.abs(model.matrix.data))
    for side in (model.row_lower, model.row_upper):  # which must stay finite to a solver
        sizes = np.where(np.isfinite(side), np.abs(side), 0)
        largest = np.maximum(largest, sizes / LARGEST_COEFFICIENT)
    _, exponents = np.frexp(largest)
    factors: Floats = 2.0 ** np.maximum(-exponents, 0)
    return factors


def _scaled(model: Model) -> Model:
    """The solvers' tolerances are absolute, on costs as on rows."""
    factors = row_factors(model)
    matrix = model.matrix.copy()
    matrix.data *= factors[matrix.indices]
    indicators = model.indicators
    return replace(
        model,
        objective=_scaled_costs(model.objective),
        matrix=matrix,
        row_lower=model.row_lower * factors,
        row_upper=model.row_upper * factors,
        indicators=replace(
            indicators,
            lower=indicators.lower * factors[indicators.rows],
            upper=indicators.upper * factors[indicators.rows],
        ),
    )


def _scaled_costs(costs: Floats) -> Floats:
    """Ordinary ones stay: another scale sends the simplex method down another path."""
    least = objective_floor(costs)
    most = np.abs(costs).max()
    if least >= _LEAST_ORDINARY_COST and most <= _MOST_ORDINARY_COST:
        return costs
    middle = np.sqrt(least) * np.sqrt(most)
    return np.ldexp(costs, -round(float(np.log2(middle))))


def _by_highs(model: Model, seconds: float, with_proof: bool) -> Solved:
    highs = highspy.Highs()
    for option, value in _HIGHS_OPTIONS.items():
        highs.setOptionValue(option, value)
    highs.setOptionValue("time_limit", float(seconds))
    if with_proof:
        highs.setOptionValue("presolve", "off")
    matrix = model.matrix
    rows, columns = matrix.shape
    sense = highspy.ObjSense.kMaximize if model.maximize else highspy.ObjSense.kMinimize
    constant = 0.0
    highs.passModel(
        columns,
        rows,
        matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(sense),
        constant,
        model.objective,
        model.lower,
        model.upper,
        model.row_lower,
        model.row_upper,
        matrix.indptr,
        matrix.indices,
        matrix.data,
        model.integer.astype(np.int32),
    )
    highs.run()
    ending = _HIGHS_ENDINGS.get(highs.getModelStatus(), "failed")
    if ending == "optimal":
        return Solved(ending, np.array(highs.getSolution().col_value))
    if ending == "infeasible" and with_proof:
        _, has_proof, multipliers = highs.getDualRay()
        return Solved(ending, multipliers=multipliers if has_proof else None)
    return Solved(ending)


def _by_scip(model: Model, seconds: float) -> Solved:
    import pyscipopt  # few models need it

    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.setParams(_SCIP_OPTIONS | {"limits/time": min(seconds, scip.infinity())})
    if model.maximize:
        scip.setMaximize()
    columns = []
    for cost, lower, upper, integer in zip(
        model.objective, model.lower, model.upper, model.integer, strict=True
    ):
        kind = "I" if integer else "C"
        if integer and (lower, upper) == (0, 1):  # as a switch must be
            kind = "B"
        columns.append(scip.addVar(vtype=kind, lb=_finite(lower), ub=_finite(upper), obj=cost))
    matrix = model.matrix.tocsr()

    def total(row: int) -> Any:
        entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
        terms = zip(matrix.data[entries].tolist(), matrix.indices[entries], strict=True)
        return pyscipopt.quicksum(value * columns[column] for value, column in terms)

    for row in np.flatnonzero(np.isfinite(model.row_lower) | np.isfinite(model.row_upper)):
        sides = _finite(model.row_lower[row]), _finite(model.row_upper[row])
        scip.addCons(pyscipopt.ExprCons(total(int(row)), *sides))
    _add_logic(scip, model, columns, total)
    try:
        scip.optimize()
    except Exception:  # PySCIPOpt raises nothing narrower for numerical trouble
        return Solved("failed")
    ending = _SCIP_ENDINGS.get(scip.getStatus(), "failed")
    if ending == "optimal":
        return Solved(ending, np.array([scip.getVal(column) for column in columns]))
    return Solved(ending)


def _add_logic(scip: Any, model: Model, columns: list[Any], total: Callable[[int], Any]) -> None:
    sets = model.sets
    members = np.split(sets.columns, np.cumsum(sets.sizes))
    for kind, own in zip(sets.kinds, members, strict=False):
        add = scip.addConsSOS1 if kind == 1 else scip.addConsSOS2
        add([columns[column] for column in own], list(range(len(own))))
    indicators = model.indicators
    for sign, sides in ((1, indicators.upper), (-1, -indicators.lower)):
        for at in np.flatnonzero(np.isfinite(sides)):
            row = sign * total(indicators.rows[at]) <= float(sides[at])
            switch = columns[indicators.switches[at]]
            scip.addConsIndicator(row, switch, activeone=bool(indicators.values[at]))


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
