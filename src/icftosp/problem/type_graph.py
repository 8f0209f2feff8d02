"""What the setup matrix allows a solution method to assume."""

import itertools
from dataclasses import dataclass

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.problem.detours import ROUNDING, savings
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import latest_end
from icftosp.problem.shop import Shop

_SMALL_CAPACITY = 0.01


@dataclass(frozen=True, eq=False)
class TypeGraph:
    """An instance without dates, seen by types from one tester.

    Node 0 is the initial state; each type with orders is a further node.

    The diagonal is folded away: every order pays its type's diagonal setup as part of `work`, and
    a changeover refunds the one that it replaces. A schedule's length is then its work plus its
    changeovers.
    """

    types: Indices
    """Each node's position in `Instance.types`."""
    node: Indices
    """Each order's node."""
    work: Floats
    changeover: Floats

    @classmethod
    def of(cls, instance: Instance, tester: int = 0) -> "TypeGraph":
        own = instance.floor[tester]
        initial = instance.types.index(own.initial)
        return cls._folded(
            instance.order_types, instance.durations, instance.setups, initial, own.capacity
        )

    @classmethod
    def of_shop(cls, shop: Shop, tester: int = 0) -> "TypeGraph":
        return cls._folded(
            shop.kind, shop.duration, shop.setup, shop.initial[tester], shop.capacity[tester]
        )

    @classmethod
    def _folded(
        cls, kind: Indices, duration: Floats, setup: Floats, initial: int, capacity: float
    ) -> "TypeGraph":
        used, position = np.unique(kind, return_inverse=True)
        types = np.append(initial, used)
        node = position + 1
        setups = capped(setup[np.ix_(types, types)], capacity)
        diagonal = setups.diagonal()
        work = capped(duration, capacity) + diagonal[node]
        return cls(types, node, work, setups - diagonal)

    def shortcuts(self) -> Flags:
        """The nodes through which a detour beats a changeover. No other is worth a second visit."""
        nodes = np.arange(len(self.types))
        return savings(self.changeover, nodes, nodes[1:], nodes[1:], ROUNDING) > 0

    def route(self, sequence: list[int]) -> list[int]:
        """The nodes that the sequence visits, less earlier visits that can be saved at no cost."""
        nodes = self.node[sequence].tolist()
        shortcuts = self.shortcuts()
        last_visit = {node: position for position, node in enumerate(nodes)}
        kept = []
        for position, node in enumerate(nodes):
            if shortcuts[node] or position == last_visit[node]:
                kept.append(node)
        return [node for node, _ in itertools.groupby(kept)]

    def sequence(self, route: list[int], accepted: list[int]) -> list[int]:
        """Spread the accepted orders over a route: one for each visit, the rest on the last."""
        waiting: dict[int, list[int]] = {node: [] for node in route}
        nodes = self.node.tolist()
        for order in sorted(accepted):
            waiting.setdefault(nodes[order], []).append(order)
        last_visit = {node: position for position, node in enumerate(route)}
        sequence: list[int] = []
        for position, node in enumerate(route):
            share = len(waiting[node]) if position == last_visit[node] else 1
            sequence += waiting[node][:share]
            del waiting[node][:share]
        return sequence


def euler_path(exits: dict[int, list[int]]) -> list[int]:
    """From node 0, by Hierholzer's method. It uses up `exits`."""
    trail = [0]
    backwards = []
    while trail:
        if exits.get(trail[-1]):
            trail.append(exits[trail[-1]].pop())
        else:
            backwards.append(trail.pop())
    return backwards[::-1]


def capped(times: Floats, capacity: float) -> Floats:
    """Past the capacity all times forbid the same things, and huge ones harm the arithmetic."""
    # A whole number keeps a model whole, but would swamp the digits of very small times.
    is_small = 0 < capacity < _SMALL_CAPACITY
    too_long = 2 * capacity if is_small else np.floor(1.01 * capacity) + 2
    return np.where(times > latest_end(capacity), too_long, times)
