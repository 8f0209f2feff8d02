"""Held–Karp: the cheapest route from the initial state through every subset of nodes."""

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.errors import DeclinedError
from icftosp.methods.budget import Budget

_SUBSETS_AT_ONCE = 8192  # few enough to stay in the CPU's cache
_SPARE_ROWS = 8  # the memory for other arrays with an entry for each subset, here and in the caller


class Routes:
    """Node 0 of `changeover` is the start, and bit k of a subset stands for node k + 1.

    A route visits exactly the nodes of its subset, and may return to those marked in `revisit`.
    """

    def __init__(self, changeover: Floats, revisit: Flags, budget: Budget) -> None:
        size = len(changeover) - 1
        subsets = 1 << size
        budget.check_time()
        budget.check_memory(8 * (size + _SPARE_ROWS) * subsets, f"a table of all 2^{size} subsets")
        self._budget = budget
        self._revisit = np.flatnonzero(revisit[1:])
        self._step = changeover[1:, 1:] + np.diag(np.full(size, np.inf))
        self._table = np.empty((size, subsets))  # [last node, subset]
        for node in range(size):
            budget.check_time()
            self._table[node] = np.inf
            self._table[node, 1 << node] = changeover[0, node + 1]
        self.cost = np.zeros(subsets)
        members = np.bitwise_count(np.arange(subsets))
        for count in range(1, size + 1):
            layer = np.flatnonzero(members == count)
            for first in range(0, len(layer), _SUBSETS_AT_ONCE):
                budget.check_time()
                self._extend(layer[first : first + _SUBSETS_AT_ONCE])

    def _extend(self, subsets: Indices) -> None:
        ending = self._table.take(subsets, axis=1)
        if len(self._revisit):
            self._allow_returns(ending, subsets)
            self._table[:, subsets] = ending
        self.cost[subsets] = ending.min(axis=0)
        for node, step in enumerate(self._step.T):
            outside = subsets & (1 << node) == 0
            arriving = (ending + step[:, None]).min(axis=0)
            self._table[node, subsets[outside] | (1 << node)] = arriving[outside]

    def _allow_returns(self, ending: Floats, subsets: Indices) -> None:
        for _ in range(len(self._revisit) + 1):
            self._budget.check_time()
            improved = False
            for node in self._revisit:
                returning = (ending + self._step[:, node, None]).min(axis=0)
                better = (returning < ending[node]) & (subsets & (1 << node) != 0)
                np.copyto(ending[node], returning, where=better)
                improved |= bool(better.any())
            if not improved:
                return
        raise DeclinedError("switching back and forth between types is quicker than staying on one")

    def route(self, subset: int) -> list[int]:
        """The nodes of the subset's cheapest route, in order."""
        backwards: list[int] = []
        ends = self._table[:, subset]
        while subset:
            stretch = self._back_to_first_visit(subset, int(ends.argmin()))
            backwards += stretch
            subset &= ~(1 << stretch[-1])
            ends = self._table[:, subset] + self._step[:, stretch[-1]]
        return [node + 1 for node in reversed(backwards)]

    def _back_to_first_visit(self, subset: int, last: int) -> list[int]:
        """Breadth first, since returns that cost nothing could lead a backtrack in circles."""
        costs = self._table[:, subset]
        trails = [[last]]
        seen = {last}
        for trail in trails:
            node = trail[-1]
            earlier = subset & ~(1 << node)
            if not earlier or (self._table[:, earlier] + self._step[:, node]).min() == costs[node]:
                return trail
            leads_here = costs + self._step[:, node] == costs[node]
            sources = set(np.flatnonzero(leads_here).tolist()) - seen
            trails += [[*trail, source] for source in sorted(sources)]
            seen |= sources
        raise DeclinedError("rounding in the setup times hides the cheapest route")


def subset_sums(values: Floats) -> Floats:
    sums = np.zeros(1)
    for value in values:
        sums = np.concatenate([sums, sums + value])
    return sums
