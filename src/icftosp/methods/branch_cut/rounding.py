"""Plans from an LP's fractional walk: follow its flow, drop what overruns, and search briefly."""

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.methods.branch_cut.goal import Goal
from icftosp.methods.branch_cut.network import Network
from icftosp.methods.branch_cut.rounds import Solution
from icftosp.methods.search.parameters import SearchParameters
from icftosp.methods.search.search import Search
from icftosp.problem.detours import TimeCheck
from icftosp.problem.instance import Instance

_MOVES = 10
"""Of the search, for each order."""
_HEAT = 0.1
"""So low that the search stays near the LP's walk."""
_FIRST_PAUSE = 0.2
"""In simplex iterations for each move of the search."""
_PAUSE_GROWTH = 1.15
"""After each try that finds no better plan."""
_THRESHOLDS = (0.3, 0.7)
"""An order is taken if its value is above a number drawn from this range."""


class Rounding:
    def __init__(
        self, instance: Instance, network: Network, goal: Goal, check_time: TimeCheck
    ) -> None:
        self._instance = instance
        self._network = network
        self._goal = goal
        self._check_time = check_time
        self._random = np.random.default_rng(0)
        self._moves = _MOVES * len(instance.orders)
        self._pause = _FIRST_PAUSE
        self._next_try = 0.0

    def try_if_due(self, solution: Solution) -> None:
        iterations = solution.lp.simplex.iterations
        if iterations < self._next_try:
            return
        cutoff = self._goal.cutoff()
        self._search_from(self._fitted(self._rounded(solution)))
        has_paid = self._goal.cutoff() > cutoff
        self._pause = _FIRST_PAUSE if has_paid else self._pause * _PAUSE_GROWTH
        self._next_try = iterations + self._pause * self._moves

    def _rounded(self, solution: Solution) -> Indices:
        network = self._network
        threshold = self._random.uniform(*_THRESHOLDS)
        accepted = np.flatnonzero(solution.values[network.orders] > threshold)
        wanted = np.zeros(network.size, dtype=bool)
        wanted[network.graph.node[accepted]] = True
        flow = np.zeros_like(network.changeover)
        flow.flat[solution.lp.arcs] = solution.values[solution.lp.arc_columns]
        route = _route(flow, network.changeover, wanted)
        return np.array(network.graph.sequence(route, accepted.tolist()), dtype=np.intp)

    def _fitted(self, sequence: Indices) -> list[int]:
        """Drops the order that earns least for the time that it costs, until the rest fit."""
        network = self._network
        worth = np.where(network.lower[network.orders] > 0, np.inf, network.gain[network.orders])
        while True:
            self._check_time()
            nodes = np.concatenate([[0], network.graph.node[sequence], [0]])
            setups = network.changeover[nodes[:-1], nodes[1:]]
            work = network.work[sequence]
            if not len(sequence) or setups.sum() + work.sum() <= network.sides[network.time_row]:
                return list(sequence.tolist())
            saved = work + setups[:-1] + setups[1:] - network.changeover[nodes[:-2], nodes[2:]]
            rates = np.divide(
                worth[sequence], saved, out=np.full(len(saved), np.inf), where=saved > 0
            )
            sequence = np.delete(sequence, rates.argmin())

    def _search_from(self, sequence: list[int]) -> None:
        parameters = SearchParameters(iterations=self._moves, first_heat=_HEAT)
        seed = int(self._random.integers(2**31))
        search = Search(self._instance, seed, parameters, start=[sequence])
        for _ in search.run():
            self._check_time()
        if sequences := search.sequences():
            self._goal.offer(sequences[0])


def _route(flow: Floats, changeover: Floats, wanted: Flags) -> list[int]:
    """Through the wanted nodes once each: along the most flow, or else to the nearest.

    The node at which most of the flow ends is kept for last, since there may be no way out of it.
    """
    if not wanted.any():
        return []
    left = np.flatnonzero(wanted)
    last = int(left[flow[left, 0].argmax()])
    left = left[left != last]
    route = [0]
    while len(left):
        onward = flow[route[-1], left]
        place = onward.argmax() if onward.any() else changeover[route[-1], left].argmin()
        route.append(int(left[place]))
        left = np.delete(left, place)
    return [*route[1:], last]
