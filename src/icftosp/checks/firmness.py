"""Whether a solution needs the solvers' tolerance.

A solution is firm if it still holds, almost to the last digit, once its integers are rounded and its continuous
columns are repaired. Only a firm solution proves that its objective can be reached.
"""

from dataclasses import dataclass, replace

import highspy
import numpy as np

from icftosp.checks.solution import Floats, Solution
from icftosp.checks.tolerance import exceeds

_ABSOLUTE, _RELATIVE = 1e-9, 1e-12
_ARITHMETIC = 1e-14
# A file with eight digits to a number may have no solution that holds more closely than this.
_NOISE, _MOST_NOISE = 5e-8, 1e-6
_MAGNIFICATION = 1e4
_REPAIR_SECONDS = 60.0


@dataclass(frozen=True)
class Firmness:
    objective: float | None
    """What the firm version of the solution is worth, and no more than the solution itself. None if there is none."""
    strain: str = ""
    """How the solution leans on the tolerance. It is empty if it does not, or only by the noise of a file's digits."""


@dataclass(frozen=True)
class _Slack:
    rows: Floats
    bounds: Floats | float

    def allows(self, solution: Solution) -> bool:
        return bool(
            (solution.row_violations <= self.rows).all()
            and (solution.bound_violations <= self.bounds).all()
        )


class _UndecidedError(Exception):
    """The repair came to no end, which is nobody's fault."""


def firmness(solution: Solution, tolerance: float) -> Firmness:
    rounded = _rounded(solution)
    scales, sign = rounded.row_scales, 1 if solution.model.maximize else -1
    # A row of tiny coefficients must not hold merely because all its numbers are tiny.
    units = np.minimum(abs(solution.model.matrix).max(axis=1).toarray().ravel(), 1)
    units[units == 0] = 1
    strict = _Slack(_ABSOLUTE * units + _RELATIVE * scales, _ABSOLUTE)
    noisy = _Slack(strict.rows + _noise(scales, units), _noise(np.abs(rounded.x), 1))

    def keeps_objective(version: Solution | None) -> bool:
        return version is not None and not exceeds(
            sign * solution.objective, sign * version.objective, tolerance
        )

    # Even the least violation goes to the repair, since a chain of large coefficients can turn it into profit.
    if _Slack(_ARITHMETIC * scales, 0).allows(rounded) and keeps_objective(rounded):
        return Firmness(rounded.objective)
    try:
        firm = _repaired(rounded, strict)
        objective = (
            None if firm is None else sign * min(sign * firm.objective, sign * solution.objective)
        )
        if keeps_objective(firm) or (firm is None and keeps_objective(_repaired(rounded, noisy))):
            return Firmness(objective)
    except _UndecidedError:
        return Firmness(None)
    return Firmness(objective, f"with its integers rounded, {_strain(rounded, firm, strict)}")


def _noise(scales: Floats, units: Floats | float) -> Floats:
    return np.minimum(_NOISE * np.maximum(scales, units), _MOST_NOISE)


def _rounded(solution: Solution) -> Solution:
    model, x = solution.model, solution.x
    return replace(
        solution, x=np.where(model.integer, np.rint(x), np.clip(x, model.lower, model.upper))
    )


def _strain(rounded: Solution, firm: Solution | None, slack: _Slack) -> str:
    if firm is not None:
        return f"it is worth only {firm.objective:.10g}"
    outside = rounded.bound_violations > slack.bounds
    if outside.any():
        return rounded.column_text(outside, "is out of bounds")
    excess = rounded.row_violations / slack.rows
    return rounded.row_text(excess == excess.max())


def _repaired(rounded: Solution, slack: _Slack) -> Solution | None:
    """The best solution with the same integers that holds to the slack, if there is one."""
    if (rounded.bound_violations > slack.bounds).any():
        return None
    # The LP would spend any slack on the objective, so it gets some only if it has no solution without.
    undecided = False
    for share in (0, 0.5):
        try:
            step = _best_step(rounded, share * slack.rows)
        except _UndecidedError:
            undecided = True
            break
        if step is not None:
            repaired = _rounded(replace(rounded, x=rounded.x + step))
            if slack.allows(repaired):
                return repaired
        undecided = step is not None
    if slack.allows(rounded):
        return rounded
    if undecided:
        raise _UndecidedError
    return None


def _best_step(rounded: Solution, slack: Floats) -> Floats | None:
    """An LP in the changes to the continuous columns. It is magnified, so that its own tolerance counts for little."""
    model, x = rounded.model, rounded.x
    free = np.flatnonzero(~model.integer)
    if not len(free):
        return None
    activity, matrix = model.matrix @ x, model.matrix[:, free]
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_ = -model.objective[free] if model.maximize else model.objective[free]
    lp.col_lower_ = _MAGNIFICATION * (model.lower - x)[free]
    lp.col_upper_ = _MAGNIFICATION * (model.upper - x)[free]
    lp.row_lower_ = _MAGNIFICATION * (model.row_lower - activity - slack)
    lp.row_upper_ = _MAGNIFICATION * (model.row_upper - activity + slack)
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = (
        matrix.indptr,
        matrix.indices,
        matrix.data,
    )

    highs = highspy.Highs()
    options = {"output_flag": False, "small_matrix_value": 1e-12, "time_limit": _REPAIR_SECONDS}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(lp)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise _UndecidedError
    step = np.zeros(len(x))
    step[free] = np.array(highs.getSolution().col_value) / _MAGNIFICATION
    return step
