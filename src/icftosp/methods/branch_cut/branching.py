"""Which column to split a branch on: by what splits on it cost before, or else by a short trial."""

import math
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from icftosp.arrays import Floats, Indices
from icftosp.methods.branch_cut.relaxation import Relaxation
from icftosp.methods.branch_cut.rounds import WHOLE, LpError, Solution
from icftosp.methods.branch_cut.simplex import Ending

_TRIALS = 8
_TRIAL_ITERATIONS = 40
_LEAST_LOSS = 1e-3
"""Of the lead. Without it, a split that costs one side nothing would score nothing."""
_CLEAR_FRACTION = 0.05


@dataclass(frozen=True)
class Side:
    """One of the two halves of a split."""

    column: int
    lower: float
    upper: float
    name: Hashable
    """That of the column and the direction, which is the same in every branch."""
    distance: float
    """From the column's value to its new range."""
    objective: float
    """Of the LP before the split."""

    def bounds(self) -> tuple[Indices, Floats, Floats]:
        return np.array([self.column]), np.array([self.lower]), np.array([self.upper])


class Branching:
    def __init__(self) -> None:
        self._losses: dict[Hashable, tuple[float, int]] = {}
        """By a side's name: the sum of its losses for each unit of distance, and their number."""

    def learn(self, side: Side, objective: float) -> None:
        total, count = self._losses.get(side.name, (0.0, 0))
        loss = max(side.objective - objective, 0)
        self._losses[side.name] = (total + loss / side.distance, count + 1)

    def split(self, solution: Solution, cutoff: float) -> list[Side]:
        """Some value must be fractional. The more promising side comes last."""
        lp = solution.lp
        lead = max(solution.objective - cutoff, WHOLE)
        splits = [
            _sides(solution, column, solution.values[column]) for column in _candidates(solution)
        ]
        rates = np.array([[self._rate(side) for side in split] for split in splits])
        is_known = ~np.isnan(rates).any(axis=1)
        rates[~is_known] = rates[is_known].mean(axis=0) if is_known.any() else lead
        losses = rates * [[side.distance for side in split] for split in splits]

        leading = np.argsort(-_scores(losses, lead), kind="stable")[: 2 * _TRIALS]
        basis = lp.simplex.basis()
        for index in leading[~is_known[leading]][:_TRIALS]:
            for direction, side in enumerate(splits[index]):
                objective = _trial(lp, side, cutoff)
                lp.simplex.return_to(basis)
                self.learn(side, objective)
                losses[index, direction] = solution.objective - objective
            is_known[index] = True
        best = np.argmax(_scores(losses, lead) * is_known)
        down, up = splits[best]
        return [down, up] if losses[best, 1] <= losses[best, 0] else [up, down]

    def _rate(self, side: Side) -> float:
        total, count = self._losses.get(side.name, (0.0, 0))
        return total / count if count else math.nan


def split_whole(solution: Solution) -> list[Side]:
    """For a walk that does not close its branch, as when it is too long by a hair.

    There are no sides if the branch allows no other walk.
    """
    lp = solution.lp
    values = np.rint(solution.values)
    raised = values > lp.lower
    raised[lp.group_columns] = False
    if raised.any():
        column = int(raised.argmax())
        return _sides(solution, column, values[column] - 1 / 2)
    is_free = (lp.lower < lp.upper)[: lp.network.core_size]
    if is_free.any():
        column = int(is_free.argmax())
        return _sides(solution, column, values[column] + 1 / 2)
    if lp.lower[lp.arc_columns].sum() < lp.upper[lp.network.visits].sum():
        raise LpError
    return []


def _sides(solution: Solution, column: int, value: float) -> list[Side]:
    """Below and above a fractional value."""
    lp = solution.lp
    name = lp.name_of(column)
    below = math.floor(value)
    above = below + 1
    return [
        Side(column, lp.lower[column], below, (name, "down"), value - below, solution.objective),
        Side(column, above, lp.upper[column], (name, "up"), above - value, solution.objective),
    ]


def _candidates(solution: Solution) -> list[int]:
    """Arcs come last: there are many ways round one, so ruling it out changes little."""
    fractions = np.abs(solution.values - np.rint(solution.values))
    without_arcs = fractions.copy()
    without_arcs[solution.lp.arc_columns] = 0
    if without_arcs.max() >= _CLEAR_FRACTION:
        fractions = without_arcs
    columns: list[int] = np.flatnonzero(fractions >= min(_CLEAR_FRACTION, fractions.max())).tolist()
    return columns


def _scores(losses: Floats, lead: float) -> Floats:
    products: Floats = np.clip(losses / lead, _LEAST_LOSS, 1).prod(axis=1)
    return products


def _trial(lp: Relaxation, side: Side, cutoff: float) -> float:
    """About what the LP is worth on that side."""
    column, lower, upper = side.bounds()
    lp.simplex.set_bounds(column, lower, upper)
    ending = lp.simplex.solve(cutoff, _TRIAL_ITERATIONS)
    is_closed = ending in (Ending.INFEASIBLE, Ending.CUT_OFF)
    objective = cutoff if is_closed else lp.simplex.objective()
    lp.simplex.set_bounds(column, lp.lower[column], lp.upper[column])
    return objective
