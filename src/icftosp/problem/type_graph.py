"""What the setup matrix allows a solution method to assume."""

import itertools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from icftosp.problem.instance import Instance
from icftosp.problem.schedule import latest_end


@dataclass(frozen=True, eq=False)
class TypeGraph:
    """An instance without dates, seen by types from one tester.

    Node 0 is the initial state; each type with orders is a further node.

    The diagonal is folded away: every order pays its type's diagonal setup as part of `work`, and a
    changeover refunds the one that it replaces. A schedule's length is then its work plus its changeovers.
    """

    types: NDArray[np.intp]
    """Each node's position in `Instance.types`."""
    node: NDArray[np.intp]
    """Each order's node."""
    work: NDArray[np.float64]
    changeover: NDArray[np.float64]

    @classmethod
    def of(cls, instance: Instance, tester: int = 0) -> "TypeGraph":
        own = instance.floor[tester]
        used, node = np.unique(instance.order_types, return_inverse=True)
        types = np.append(instance.types.index(own.initial), used)
        setups = capped(instance.setups[np.ix_(types, types)], own.capacity)
        diagonal = setups.diagonal()
        work = capped(instance.durations, own.capacity) + diagonal[node + 1]
        return cls(types, node + 1, work, setups - diagonal)

    def shortcuts(self) -> NDArray[np.bool_]:
        """The nodes through which a detour beats a direct changeover. No other is worth a second visit."""
        cost = self.changeover
        found = np.zeros(len(cost), dtype=bool)
        for via in range(1, len(cost)):
            found[via] = np.any(cost[:, via, None] + cost[via, 1:] < cost[:, 1:] * (1 - 1e-13))
        return found

    def route(self, sequence: list[int]) -> list[int]:
        """The nodes that the sequence visits, less the earlier visits that could be saved at no cost."""
        nodes, shortcuts = self.node[sequence].tolist(), self.shortcuts()
        last = {node: position for position, node in enumerate(nodes)}
        kept = (
            node for position, node in enumerate(nodes) if shortcuts[node] or last[node] == position
        )
        return [node for node, _ in itertools.groupby(kept)]

    def sequence(self, route: list[int], accepted: list[int]) -> list[int]:
        """Spread the accepted orders over a route of nodes: one for each visit, the rest on the last."""
        waiting: dict[int, list[int]] = {node: [] for node in route}
        for order in sorted(accepted):
            waiting.setdefault(int(self.node[order]), []).append(order)
        sequence: list[int] = []
        for position, node in enumerate(route):
            share = 1 if node in route[position + 1 :] else len(waiting[node])
            sequence += waiting[node][:share]
            del waiting[node][:share]
        return sequence


def capped(times: NDArray[np.float64], capacity: float) -> NDArray[np.float64]:
    """Past the capacity all times forbid the same things, and huge ones only harm the arithmetic."""
    return np.where(times > latest_end(capacity), np.floor(1.01 * capacity) + 2, times)
