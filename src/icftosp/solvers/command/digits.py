"""Restores the digits that a program left out when it printed its solution.

A printed value stands for every number that rounds to it. Among those, an LP finds the point that
breaks the rows least and comes nearest to the claimed objective. The solver's own point is one of
them, so rounding fails no right answer. The point is then checked as any other, so none passes
that is wrong by more than its last printed digit.
"""

from collections.abc import Mapping
from pathlib import Path

import highspy
import numpy as np
from scipy.sparse import csc_array, diags_array, hstack, vstack

from icftosp.arrays import Floats
from icftosp.milp.highs_thread import run_on_one_thread
from icftosp.milp.model import Model
from icftosp.milp.read_back import read_back
from icftosp.solvers.command.reading import MisreadError

_UNIT = 1e-6
"""Violations are measured in this share of a row's size, so the LP's tolerance is far smaller."""
_ROW_WEIGHT = 1e3
_CANCELLATION = 1e-4
_SECONDS = 20.0


def restored(
    mps: Path,
    values: Mapping[str, float],
    objective: float,
    digits: int | None,
    decimals: int | None,
) -> Mapping[str, float]:
    model = read_back(mps)
    names = [name.decode() for name in model.column_names]
    printed = np.array([values.get(name, 0.0) for name in names])
    if not np.isfinite(printed).all():
        return values
    doubt = _half_units(printed, digits, decimals)
    lower = np.maximum(printed - doubt, model.lower)
    upper = np.minimum(printed + doubt, model.upper)
    lower[model.integer] = np.ceil(lower[model.integer])
    upper[model.integer] = np.floor(upper[model.integer])
    # What no rounding explains stays as printed, for the check to judge.
    unexplained = lower > upper
    lower[unexplained] = printed[unexplained]
    upper[unexplained] = printed[unexplained]
    x = np.clip(printed, lower, upper)
    if (lower < upper).any():
        x = _best_between(model, x, lower, upper, objective)
    return dict(zip(names, x.tolist(), strict=True))


def _half_units(printed: Floats, digits: int | None, decimals: int | None) -> Floats:
    """Of each value's last digit."""
    units = np.full(len(printed), 0.0 if decimals is None else 10.0**-decimals)
    if digits:
        nonzero = printed != 0
        leading = np.floor(np.log10(np.abs(printed[nonzero])))
        units[nonzero] = np.maximum(units[nonzero], 10.0 ** (leading + 1 - digits))
    halves: Floats = units / 2
    return halves


def _best_between(model: Model, x: Floats, lower: Floats, upper: Floats, claimed: float) -> Floats:
    """The LP's columns are the moves, the rows' worst violation, and the objective's miss."""
    loose = np.flatnonzero(lower < upper)
    whole = model.integer[loose]
    steps = np.where(whole, 1, (upper - lower)[loose])
    matrix = vstack([model.matrix, csc_array(model.objective[None, :])], format="csc")
    activity = matrix @ x
    units = _UNIT * _sizes(model, x, claimed)
    moves = diags_array(1 / units) @ matrix[:, loose] @ diags_array(steps)
    is_objective = np.arange(len(units)) == len(units) - 1
    leeway = csc_array(np.column_stack([~is_objective, is_objective]).astype(float))
    least = (np.append(model.row_lower, claimed) - activity) / units
    most = (np.append(model.row_upper, claimed) - activity) / units
    rows = vstack([hstack([moves, leeway]), hstack([moves, -leeway])], format="csc")

    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = rows.shape
    lp.col_cost_ = np.append(np.zeros(len(loose)), [_ROW_WEIGHT, 1])
    lp.col_lower_ = np.append((lower - x)[loose] / steps, [0, 0])
    lp.col_upper_ = np.append((upper - x)[loose] / steps, [np.inf, np.inf])
    lp.row_lower_ = np.append(least, np.full(len(units), -np.inf))
    lp.row_upper_ = np.append(np.full(len(units), np.inf), most)
    lp.a_matrix_.start_ = rows.indptr
    lp.a_matrix_.index_ = rows.indices
    lp.a_matrix_.value_ = rows.data
    if whole.any():
        lp.integrality_ = [highspy.HighsVarType(int(kind)) for kind in (*whole, False, False)]
    found = _solved(lp)[: len(loose)]
    best = x.copy()
    best[loose] += steps * np.where(whole, np.rint(found), found)
    return np.clip(best, lower, upper)


def _sizes(model: Model, x: Floats, claimed: float) -> Floats:
    """Of each row and then the objective, as checks/solution.py measures them."""
    rows = (abs(model.matrix) @ np.abs(x) + np.abs(model.matrix @ x)) / 2
    terms = float(np.abs(model.objective) @ np.abs(x))
    objective = max(abs(claimed), _CANCELLATION * terms)
    return np.append(np.maximum(rows, 1), objective or 1)


def _solved(lp: highspy.HighsLp) -> Floats:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", _SECONDS)
    highs.passModel(lp)
    run_on_one_thread(highs)
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise MisreadError("its solution has too few digits to check, and they were not restored")
    return np.array(highs.getSolution().col_value)
