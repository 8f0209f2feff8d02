"""A minimal set of rows that an infeasible model cannot meet, and the bounds that take part."""

import time
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from icftosp.arrays import Indices
from icftosp.inspection.clock import Deadline
from icftosp.inspection.feasibility import has_solution
from icftosp.inspection.narrowing import Narrowing
from icftosp.inspection.parts import (
    relaxation,
    whole_bounds,
    with_rows,
    without_names,
    without_objective,
)
from icftosp.inspection.sandboxed import SolverError, Steps
from icftosp.inspection.solving import solve
from icftosp.milp.model import NO_SETS
from icftosp.milp.original import Original

_SEARCH_SHARE = 0.8
"""Of the time that is left. The rest is for the second solver's check."""
_PROOF_SHARE = 0.25
_LEAST_PATIENCE = 1.0
_PATIENCE_GROWTH = 4
_LEAST_SECONDS_FOR_BOUNDS = 5.0
_MULTIPLIER_NOISE = 1e-12


@dataclass(frozen=True)
class Conflict:
    part: Original
    """An infeasible model: the rows, and only the bounds, kinds and sets that take part."""
    is_minimal: bool
    """Whether the rows, without any one of them, have a solution within the bounds and sets."""
    has_minimal_bounds: bool
    is_confirmed: bool | None
    """By a separate solve with SCIP. False if that found a solution, None if it came to no end."""


def column_conflict(original: Original) -> Conflict | None:
    """An integer column with no whole value between its bounds, which needs no row to fail."""
    model = original.model
    lower, upper = whole_bounds(model)
    column = np.flatnonzero((lower > upper) & ~original.semi)[:1]
    if not len(column):
        return None
    no_rows = with_rows(original, column[:0]).model
    alone = replace(
        no_rows,
        objective=model.objective[column],
        lower=model.lower[column],
        upper=model.upper[column],
        integer=model.integer[column],
        column_names=model.column_names[column],
        matrix=model.matrix[:0, column],
        sets=NO_SETS,
    )
    part = Original(alone, original.semi[column])
    return Conflict(part, is_minimal=True, has_minimal_bounds=True, is_confirmed=True)


class ConflictSearch:
    def __init__(self, steps: Steps, troubles: list[str], proof_seconds: float) -> None:
        """`proof_seconds` is how long the whole model took to be found infeasible."""
        self._steps = steps
        self._troubles = troubles
        self._patience = max(_LEAST_PATIENCE, 2 * proof_seconds)

    def run(self, original: Original, deadline: Deadline, *, lp_is_infeasible: bool) -> Conflict:
        started = time.monotonic()
        search = deadline.within(_SEARCH_SHARE * deadline.left)
        if lp_is_infeasible:
            original = self._rows_in_proof(original, search.within(_PROOF_SHARE * search.left))
        rows = self._fewest_rows(original, search)
        part = with_rows(original, rows.kept)

        # Integer columns that have lost their bounds can keep a solver busy for ever.
        seconds = max(_LEAST_SECONDS_FOR_BOUNDS, time.monotonic() - started)
        model_with = partial(_with_limits, without_names(part))
        limits = Narrowing(model_with, _limits(part), self._patience)
        limits = self._narrowed(limits, search.within(seconds))

        bare = _with_limits(part, limits.kept)
        is_confirmed = self._is_confirmed(part, deadline)
        return Conflict(bare, rows.is_minimal, limits.is_minimal, is_confirmed)

    def _rows_in_proof(self, original: Original, deadline: Deadline) -> Original:
        try:
            rows = self._steps.run(partial(_proof_rows, without_names(original)), deadline)
        except SolverError:  # it is only a short cut
            return original
        return original if rows is None else with_rows(original, rows)

    def _fewest_rows(self, original: Original, deadline: Deadline) -> Narrowing:
        every_row = np.arange(len(original.model.row_names))
        rows = Narrowing(partial(with_rows, without_names(original)), every_row, self._patience)
        rows = self._narrowed(rows, deadline)
        while rows.unsure and not len(rows.untried) and rows.patience < deadline.left:
            rows.retry_unsure(_PATIENCE_GROWTH * rows.patience)
            rows = self._narrowed(rows, deadline)
        return rows

    def _narrowed(self, narrowing: Narrowing, deadline: Deadline) -> Narrowing:
        try:
            while len(narrowing.untried) and deadline.left:
                narrowing = self._steps.run(narrowing.advanced, deadline)
        except SolverError as error:
            self._troubles.append(f"The search for a conflict ended early: {error}.")
        return narrowing

    def _is_confirmed(self, part: Original, deadline: Deadline) -> bool | None:
        by_scip = partial(has_solution, without_names(part), solvers=("SCIP",))
        try:
            is_feasible = self._steps.run(by_scip, deadline)
        except SolverError as error:
            self._troubles.append(f"The conflict could not be checked: {error}.")
            return None
        return None if is_feasible is None else not is_feasible


def _proof_rows(original: Original, deadline: Deadline) -> Indices | None:
    """The rows in a proof that the LP is infeasible, which are mostly minimal already."""
    lp = relaxation(without_objective(original))
    multipliers = solve(lp, deadline.left, with_proof=True).multipliers
    if multipliers is None:
        return None
    sizes = np.abs(multipliers)
    rows = np.flatnonzero(sizes > _MULTIPLIER_NOISE * sizes.max())
    return rows if has_solution(with_rows(lp, rows), deadline) is False else None


def _limits(part: Original) -> Indices:
    """Numbers what limits the columns, in four blocks: integrality, semi-continuity with its
    range, lower bounds and upper bounds. The sets follow them.
    """
    model = part.model
    has_lower = np.isfinite(model.lower) & ~part.semi
    has_upper = np.isfinite(model.upper) & ~part.semi
    of_columns = np.array([model.integer, part.semi, has_lower, has_upper])
    of_columns[:, model.indicators.switches] = False
    return np.flatnonzero(np.append(of_columns, np.ones(len(model.sets), dtype=bool)))


def _with_limits(part: Original, limits: Indices) -> Original:
    model = part.model
    is_kept = np.zeros((4, len(part.semi)), dtype=bool)
    is_kept.flat[limits[limits < is_kept.size]] = True
    is_kept[:, model.indicators.switches] = [[True], [False], [True], [True]]  # they stay binary
    integer, semi, has_lower, has_upper = is_kept
    freed = replace(
        model,
        integer=integer,
        lower=np.where(has_lower | semi, model.lower, -np.inf),
        upper=np.where(has_upper | semi, model.upper, np.inf),
        sets=model.sets.only(limits[limits >= is_kept.size] - is_kept.size),
    )
    return replace(part, model=freed, semi=semi)
