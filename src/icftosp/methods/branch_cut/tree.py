"""Branch and bound: the branch with the best bound first, and then down from it for a while."""

import heapq
import math
from dataclasses import dataclass, replace

import numpy as np

from icftosp.methods.branch_cut.branching import Branching, Side, split_whole
from icftosp.methods.branch_cut.goal import Goal
from icftosp.methods.branch_cut.growth import first_relaxation
from icftosp.methods.branch_cut.network import Network
from icftosp.methods.branch_cut.probing import rule_out_idle_types
from icftosp.methods.branch_cut.relaxation import Relaxation
from icftosp.methods.branch_cut.rounding import Rounding
from icftosp.methods.branch_cut.rounds import LpError, Solution, settle
from icftosp.methods.branch_cut.simplex import Simplex
from icftosp.methods.branch_cut.snapshot import Snapshot
from icftosp.methods.standing import Standing
from icftosp.problem.detours import TimeCheck

_ROOT_PATIENCE = 10
_PATIENCE = 2
_PROBE_AGAIN = 0.6
"""Idle types are probed again once the lead has shrunk to this share."""
_DEEPEST_PLUNGE = 0.5
"""A plunge ends once it has lost this share of the best bound's lead over the cutoff."""


@dataclass(eq=False)
class _Branch:
    bound: float
    snapshot: Snapshot | None = None
    """Of the LP that was split. The root has none."""
    side: Side | None = None
    probed_lead: float = math.inf
    """The lead at which idle types were last ruled out, on the way from the root."""

    def __lt__(self, other: "_Branch") -> bool:
        return self.bound > other.bound

    @property
    def size(self) -> int:
        return self.snapshot.size if self.snapshot else 0


class Tree:
    def __init__(
        self, standing: Standing, simplex: Simplex, check_time: TimeCheck, queue_bytes: int
    ) -> None:
        """Once the queue is full, a branch is followed to its end, which needs little memory."""
        self._simplex = simplex
        self._network = Network(standing.instance, check_time)
        self._goal = Goal(self._network, standing)
        self._branching = Branching()
        self._rounding = Rounding(standing.instance, self._network, self._goal, check_time)
        self._free_bytes = queue_bytes
        self._plunge = [_Branch(math.inf)]
        """The last is the branch at hand."""
        self._queue: list[_Branch] = []
        self._abandoned_bound = -math.inf
        """Of the branches whose LP could not be solved. They stay in every bound."""

    def run(self) -> None:
        """Until no branch is left, or `check_time` raises."""
        if not self._network.lower[self._network.orders].any():
            self._goal.offer([])  # the one plan that is no walk
        if np.any(self._network.lower > self._network.upper):
            self._plunge.clear()
        while self._plunge:
            branch = self._plunge[-1]
            try:
                halves = self._explore(branch) if branch.bound > self._goal.cutoff() else []
            except LpError:
                halves = []
                self._abandoned_bound = max(self._abandoned_bound, branch.bound)
            self._plunge.pop()
            self._line_up(halves)
            self._report()
        self._report()

    def _explore(self, branch: _Branch) -> list[_Branch]:
        """Returns its halves, or none if it is closed."""

        def tighten(bound: float) -> None:
            branch.bound = min(branch.bound, bound)
            self._report()

        goal = self._goal
        patience = _PATIENCE if branch.snapshot else _ROOT_PATIENCE
        solution = settle(self._relaxation(branch), goal, patience, tighten)
        if branch.side:
            self._branching.learn(branch.side, solution.objective if solution else goal.cutoff())
        if solution and not solution.is_whole:
            self._rounding.try_if_due(solution)
            if _probe_if_due(branch, solution, goal.cutoff()):
                solution = settle(solution.lp, goal, _PATIENCE, tighten)
        if solution is None:
            return []
        if solution.is_whole:
            goal.offer(_sequence(solution))
        cutoff = goal.cutoff()
        if branch.bound <= cutoff:
            return []
        if solution.is_whole:
            sides = split_whole(solution)
        else:
            sides = self._branching.split(solution, cutoff)
        if not sides:
            return []
        column = sides[0].column
        snapshot = Snapshot.of(solution.lp, solution.values, solution.prices, cutoff, column)
        column = snapshot.place_of(column)
        return [
            replace(branch, snapshot=snapshot, side=replace(side, column=column)) for side in sides
        ]

    def _relaxation(self, branch: _Branch) -> Relaxation:
        if branch.snapshot is None or branch.side is None:
            return first_relaxation(self._network, self._simplex, self._goal.sequence())
        lp = branch.snapshot.restored(self._network, self._simplex)
        lp.set_bounds(*branch.side.bounds())
        return lp

    def _line_up(self, halves: list[_Branch]) -> None:
        """Afterwards the plunge is empty only if the queue is too."""
        self._plunge += halves
        if self._free_bytes > 0:
            stays = self._plunge[-1:] if halves and self._is_promising(halves[-1]) else []
            for branch in self._plunge[: len(self._plunge) - len(stays)]:
                heapq.heappush(self._queue, branch)
                self._free_bytes -= branch.size
            self._plunge = stays
        if self._queue and not self._plunge:
            self._plunge.append(heapq.heappop(self._queue))
            self._free_bytes += self._plunge[0].size

    def _is_promising(self, branch: _Branch) -> bool:
        best = self._bound()
        return best - branch.bound <= _DEEPEST_PLUNGE * (best - self._goal.cutoff())

    def _bound(self) -> float:
        branches = self._plunge + self._queue[:1]
        return max((branch.bound for branch in branches), default=-math.inf)

    def _report(self) -> None:
        self._goal.report(max(self._bound(), self._abandoned_bound))


def _probe_if_due(branch: _Branch, solution: Solution, cutoff: float) -> bool:
    lead = solution.objective - cutoff
    if not 0 < lead < _PROBE_AGAIN * branch.probed_lead:
        return False
    branch.probed_lead = lead
    return rule_out_idle_types(solution, cutoff)


def _sequence(solution: Solution) -> list[int]:
    lp = solution.lp
    counts = np.rint(solution.values).astype(np.intp)
    accepted = np.flatnonzero(counts[lp.network.orders])
    return lp.network.sequence(accepted, np.repeat(lp.arcs, counts[lp.arc_columns]))
