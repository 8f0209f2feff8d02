"""Solves a branch's LP again and again, adding arcs and cuts, until that no longer pays."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from icftosp.arrays import Flags, Floats
from icftosp.methods.branch_cut.goal import Goal
from icftosp.methods.branch_cut.growth import add_broken_cuts, add_paying_arcs
from icftosp.methods.branch_cut.knapsack import falls_short
from icftosp.methods.branch_cut.prices import Prices, prices_of
from icftosp.methods.branch_cut.relaxation import Relaxation
from icftosp.methods.branch_cut.simplex import Ending
from icftosp.methods.branch_cut.snapshot import Snapshot

WHOLE = 1e-6
"""A value this near to a whole number counts as one."""
_WORTHWHILE = 0.02
"""The share of the lead that arcs must promise, or that cuts must have taken in the last rounds."""
_ROUNDS_BETWEEN_CLEARINGS = 10
_MOST_TYPES_IN_DOUBT = 3
_EARLY_END = 1e-6
"""The simplex stops once it is this share below the cutoff."""


class LpError(Exception):
    """HiGHS gave no answer, or one that its duals do not bear out."""


@dataclass(frozen=True, eq=False)
class Solution:
    lp: Relaxation
    values: Floats
    duals: Floats
    objective: float
    prices: Prices

    @property
    def is_whole(self) -> bool:
        return bool(np.abs(self.values - np.rint(self.values)).max() <= WHOLE)

    @property
    def nodes_in_use(self) -> Flags:
        return self.values[self.lp.network.used] > WHOLE


def settle(
    lp: Relaxation, goal: Goal, patience: int, on_bound: Callable[[float], None]
) -> Solution | None:
    """None if the branch has nothing above the cutoff. Cuts are judged over `patience` rounds."""
    objectives = []
    while solution := _solve(lp, goal, on_bound):
        objectives.append(solution.objective)
        cutoff = goal.cutoff()
        if len(objectives) % _ROUNDS_BETWEEN_CLEARINGS == 0:
            snapshot = Snapshot.of(lp, solution.values, solution.prices, cutoff)
            lp = snapshot.restored(lp.network, lp.simplex)
            continue
        worthwhile = 0 if solution.is_whole else _WORTHWHILE * (solution.objective - cutoff)
        recent = objectives[-1 - patience :]
        cuts_pay = len(recent) <= patience or max(recent) - min(recent) >= worthwhile
        arcs_pay = solution.prices.bound - solution.objective >= worthwhile
        has_new_arcs = arcs_pay and add_paying_arcs(lp, solution.prices)
        has_new_cuts = cuts_pay and add_broken_cuts(lp, solution.values, cutoff)
        if has_new_arcs or has_new_cuts:
            continue
        if not _needs_another_type(solution, cutoff):
            return solution
        if not _demand_another_type(solution):
            return None
    return None


def _needs_another_type(solution: Solution, cutoff: float) -> bool:
    """Asked only once the types are all but chosen, since the answer is seldom yes before."""
    use = solution.values[solution.lp.network.used]
    in_doubt = np.abs(use - np.rint(use)) > WHOLE
    if in_doubt.sum() > _MOST_TYPES_IN_DOUBT:
        return False
    return falls_short(solution.lp, solution.duals, solution.nodes_in_use, cutoff)


def _demand_another_type(solution: Solution) -> bool:
    """Returns whether the branch allows one."""
    lp = solution.lp
    others = ~solution.nodes_in_use & (lp.upper[lp.network.used] > 0)
    column = lp.add_groups(others[None])
    if lp.upper[column] < 1:
        return False
    lp.set_bounds(column, np.ones(1), lp.upper[column])
    return True


def _solve(lp: Relaxation, goal: Goal, on_bound: Callable[[float], None]) -> Solution | None:
    """An LP that falls short is given more arcs, until its duals show that none would help."""
    simplex = lp.simplex
    gain = lp.network.gain
    cutoff = goal.cutoff()
    early_end = cutoff - _EARLY_END * abs(cutoff)
    while True:
        ending = simplex.solve(early_end)
        if ending is Ending.FAILED:
            raise LpError
        if ending is Ending.INFEASIBLE:
            prices = prices_of(lp, simplex.ray(), np.zeros_like(gain))
            if prices.bound < 0:
                return None
            if not add_paying_arcs(lp, prices):
                raise LpError
            continue
        values, duals = simplex.solution()
        prices = prices_of(lp, duals, gain)
        if prices.bound <= cutoff:
            return None
        on_bound(prices.bound)
        if ending is Ending.SOLVED:
            lp.link_ages = np.where(duals[lp.link_rows] > 0, 0, lp.link_ages + 1)
            values = values.clip(lp.lower, lp.upper)
            return Solution(lp, values, duals, simplex.objective(), prices)
        if not add_paying_arcs(lp, prices):
            early_end = -math.inf
