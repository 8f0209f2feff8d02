"""Whether a solution needs the solvers' tolerance.

A solution is firm if it still holds, almost to the last digit, once its integers are rounded and
its continuous columns are repaired. Only a firm solution proves that its objective can be reached.
"""

from dataclasses import dataclass, replace

import numpy as np

from icftosp.arrays import Floats
from icftosp.checks.isolated import isolated
from icftosp.checks.linear import UndecidedError, lp_optimum
from icftosp.checks.solution import Solution
from icftosp.isolation.sandbox import SandboxPool
from icftosp.milp.model import Model
from icftosp.tolerance import exceeds

_ABSOLUTE = 1e-9
_RELATIVE = 1e-12
_ARITHMETIC = 1e-14
# A file with eight digits to a number may have no solution that holds more closely than this.
_NOISE = 5e-8
_MOST_NOISE = 1e-6
_MAGNIFICATION = 1e4


@dataclass(frozen=True)
class Firmness:
    objective: float | None
    """What the solution's firm version is worth, and no more than the solution.

    None without one.
    """
    strain: str = ""
    """How it leans on the tolerance.

    Empty if it does not, or only by the noise of a file's digits.
    """
    improved: float | None = None
    """The objective of a clearly better solution with the same integers, if one came up."""


@dataclass(frozen=True)
class _Slack:
    rows: Floats
    bounds: Floats | float

    def allows(self, solution: Solution) -> bool:
        rows_hold = (solution.row_violations <= self.rows).all()
        bounds_hold = (solution.bound_violations <= self.bounds).all()
        return bool(rows_hold and bounds_hold)


def firmness(
    solution: Solution,
    tolerance: float,
    floor: float = 1.0,
    pool: SandboxPool | None = None,
    *,
    improve: bool = False,
) -> Firmness:
    """With `improve`, the continuous columns are solved for even where they need no repair."""
    trial = _Trial(solution, tolerance, floor)
    rounded = _rounded(solution)
    # Even the least violation goes to the repair: a chain of large coefficients can make it pay.
    flawless = _Slack(_ARITHMETIC * rounded.row_scales, 0).allows(rounded)
    as_it_is = None
    if flawless and trial.keeps_objective(rounded):
        as_it_is = Firmness(rounded.objective)
    if solution.model.integer.all():  # nothing can be repaired, so no solver runs
        return as_it_is or trial.after_repair()
    if as_it_is and not improve:
        return as_it_is
    try:
        repaired = isolated(trial.after_repair, pool)
    except UndecidedError:
        repaired = Firmness(None)
    return replace(as_it_is, improved=repaired.improved) if as_it_is else repaired


@dataclass(frozen=True)
class _Trial:
    solution: Solution
    tolerance: float
    floor: float

    def keeps_objective(self, version: Solution | None) -> bool:
        return version is not None and not self._is_better(self.solution, version)

    def after_repair(self) -> Firmness:
        rounded = _rounded(self.solution)
        strict, noisy = _slacks(rounded)
        firm = _repaired(rounded, strict)
        if firm is None:
            if self.keeps_objective(_repaired(rounded, noisy)):
                return Firmness(None)
            return Firmness(None, f"with its integers rounded, {_breach(rounded, strict)}")
        if not self.keeps_objective(firm):
            worth = firm.objective
            return Firmness(worth, f"with its integers rounded, it is worth only {worth:.10g}")
        worse = min if self.solution.model.maximize else max
        objective = worse(firm.objective, self.solution.objective)
        # No solver vouches for a better value, so it must hold with no absolute slack at all.
        exact = _Slack(_RELATIVE * firm.row_scales, 0).allows(firm)
        if exact and self._is_better(firm, self.solution):
            return Firmness(objective, improved=firm.objective)
        return Firmness(objective)

    def _is_better(self, one: Solution, other: Solution) -> bool:
        sign = 1 if one.model.maximize else -1
        return exceeds(sign * one.objective, sign * other.objective, self.tolerance, self.floor)


def _slacks(rounded: Solution) -> tuple[_Slack, _Slack]:
    """What a firm solution may miss by, and what the noise of a file's digits explains."""
    scales = rounded.row_scales
    # A row of tiny coefficients must not hold merely because all its numbers are tiny.
    units = np.minimum(abs(rounded.model.matrix).max(axis=1).toarray().ravel(), 1)
    units[units == 0] = 1
    strict = _Slack(_ABSOLUTE * units + _RELATIVE * scales, _ABSOLUTE)
    noisy = _Slack(strict.rows + _noise(scales, units), _noise(np.abs(rounded.x), 1))
    return strict, noisy


def _noise(scales: Floats, units: Floats | float) -> Floats:
    return np.minimum(_NOISE * np.maximum(scales, units), _MOST_NOISE)


def _rounded(solution: Solution) -> Solution:
    model = solution.model
    within_bounds = np.clip(solution.x, model.lower, model.upper)
    return replace(solution, x=np.where(model.integer, np.rint(solution.x), within_bounds))


def _breach(rounded: Solution, slack: _Slack) -> str:
    outside = rounded.bound_violations > slack.bounds
    if outside.any():
        return rounded.column_text(outside, "is out of bounds")
    excess = rounded.row_violations / slack.rows
    return rounded.row_text(excess == excess.max())


def _repaired(rounded: Solution, slack: _Slack) -> Solution | None:
    """The best solution with the same integers that holds to the slack, if there is one."""
    if (rounded.bound_violations > slack.bounds).any():
        return None
    # The LP would spend any slack on the objective, so it gets some only if it needs it.
    undecided = False
    for share in (0, 0.5):
        try:
            step = _best_step(rounded, share * slack.rows)
        except UndecidedError:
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
        raise UndecidedError
    return None


def _best_step(rounded: Solution, slack: Floats) -> Floats | None:
    """An LP in the changes to the continuous columns, magnified so that its tolerance is small."""
    model = rounded.model
    free = np.flatnonzero(~model.integer)
    if not len(free):
        return None
    activity = model.matrix @ rounded.x
    changes = Model(
        maximize=model.maximize,
        objective=model.objective[free],
        lower=_MAGNIFICATION * (model.lower - rounded.x)[free],
        upper=_MAGNIFICATION * (model.upper - rounded.x)[free],
        integer=model.integer[free],
        matrix=model.matrix[:, free],
        row_lower=_MAGNIFICATION * (model.row_lower - activity - slack),
        row_upper=_MAGNIFICATION * (model.row_upper - activity + slack),
        column_names=model.column_names[free],
        row_names=model.row_names,
    )
    best = lp_optimum(changes)
    if best is None:
        return None
    step = np.zeros(len(rounded.x))
    step[free] = best / _MAGNIFICATION
    return step
