"""Held–Karp: the cheapest route from the initial state through every subset of nodes."""

import numpy as np
from numpy.typing import NDArray

from icftosp.errors import DeclinedError
from icftosp.methods.exact.budget import Budget

_SUBSETS_AT_ONCE = 8192  # few enough to stay in the CPU's cache


class Routes:
    """Node 0 of `changeover` is the start, and bit k of a subset stands for node k + 1.

    A route visits exactly the nodes of its subset, and may return to those marked in `revisit`.
    """

    def __init__(
        self, changeover: NDArray[np.float64], revisit: NDArray[np.bool_], budget: Budget
    ) -> None:
        size = len(changeover) - 1
        budget.check_time()
        budget.check_memory((8 * (size + 8)) << size, f"a table of all 2^{size} subsets")
        self._step = changeover[1:, 1:] + np.diag(np.full(size, np.inf))
        self._table = np.full((size, 1 << size), np.inf)  # [last node, subset]
        self._table[np.arange(size), 1 << np.arange(size)] = changeover[0, 1:]
        self.cost = np.zeros(1 << size)
        members = np.bitwise_count(np.arange(1 << size))
        for count in range(1, size + 1):
            layer = np.flatnonzero(members == count)
            for first in range(0, len(layer), _SUBSETS_AT_ONCE):
                budget.check_time()
                self._extend(layer[first : first + _SUBSETS_AT_ONCE], np.flatnonzero(revisit[1:]))

    def _extend(self, subsets: NDArray[np.intp], revisit: NDArray[np.intp]) -> None:
        ending = self._table.take(subsets, axis=1)
        if len(revisit):
            self._allow_returns(ending, subsets, revisit)
            self._table[:, subsets] = ending
        self.cost[subsets] = ending.min(axis=0)
        for node, step in enumerate(self._step.T):
            outside = subsets & (1 << node) == 0
            self._table[node, subsets[outside] | (1 << node)] = (ending + step[:, None]).min(
                axis=0
            )[outside]

    def _allow_returns(
        self, ending: NDArray[np.float64], subsets: NDArray[np.intp], revisit: NDArray[np.intp]
    ) -> None:
        for _ in range(len(revisit) + 1):
            improved = False
            for node in revisit:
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
        """Breadth first, since returns that cost nothing could lead a plain backtrack in circles."""
        costs = self._table[:, subset]
        trails, seen = [[last]], {last}
        for trail in trails:
            node = trail[-1]
            earlier = subset & ~(1 << node)
            if not earlier or (self._table[:, earlier] + self._step[:, node]).min() == costs[node]:
                return trail
            sources = (
                set(np.flatnonzero(costs + self._step[:, node] == costs[node]).tolist()) - seen
            )
            trails += [[*trail, source] for source in sorted(sources)]
            seen |= sources
        raise DeclinedError("rounding in the setup times hides the cheapest route")


def subset_sums(values: NDArray[np.float64]) -> NDArray[np.float64]:
    sums = np.zeros(1)
    for value in values:
        sums = np.concatenate([sums, sums + value])
    return sums
