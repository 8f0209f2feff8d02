"""Solves the small LPs that the checks ask. Only a sandbox may call it, since HiGHS can crash."""

import highspy
import numpy as np

from icftosp.arrays import Floats
from icftosp.milp.highs_thread import run_on_one_thread
from icftosp.milp.model import Model
from icftosp.tolerance import objective_floor

SECONDS = 60.0


class UndecidedError(Exception):
    """The LP came to no end, which is nobody's fault."""


def lp_optimum(model: Model) -> Floats | None:
    """A best solution of the model without its integrality, or None if it has no solution."""
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = model.matrix.shape
    costs = _costs_around_one(model.objective)
    lp.col_cost_ = -costs if model.maximize else costs
    lp.col_lower_ = model.lower
    lp.col_upper_ = model.upper
    lp.row_lower_ = model.row_lower
    lp.row_upper_ = model.row_upper
    lp.a_matrix_.start_ = model.matrix.indptr
    lp.a_matrix_.index_ = model.matrix.indices
    lp.a_matrix_.value_ = model.matrix.data

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.setOptionValue("time_limit", SECONDS)
    highs.passModel(lp)
    run_on_one_thread(highs)
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise UndecidedError
    return np.array(highs.getSolution().col_value)


def _costs_around_one(costs: Floats) -> Floats:
    """HiGHS's tolerance on costs is absolute."""
    if not costs.any():
        return costs
    middle = np.sqrt(objective_floor(costs) * np.abs(costs).max())
    return costs * 2.0 ** -round(float(np.log2(middle)))
