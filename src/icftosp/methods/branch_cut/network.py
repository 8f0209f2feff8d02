"""An order book as a closed walk over its types, in the numbers that the LP works with."""

import math

import numpy as np
from scipy.sparse import coo_array

from icftosp.arrays import Flags, Floats, Indices
from icftosp.methods.branch_cut.simplex import entries
from icftosp.problem.detours import ROUNDING, TimeCheck, savings
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import latest_end
from icftosp.problem.type_graph import TypeGraph, euler_path

_CAPACITY = 100.0
"""In the LP's unit of time, which brings the usual order near 1."""
_FOLDING_ERROR = 1e-12
"""Of the capacity: room for the rounding in `TypeGraph`, and in the change of units."""
_TYPICAL_GAIN = 10.0
_LARGEST_GAIN = 1e7
_MOST_DIGITS = 8
_PROFIT_ERROR = 1e-15
"""The share by which a profit may miss the decimal number that it stands for."""
_DETOURS_AT_ONCE = 20
_TIE_BREAK = 1e-6


class Network:
    """The walk leaves node 0, the initial state, and returns there at no cost.

    It thus takes at least one order. Every variable is a whole number. The *core* ones are the
    orders, and each node's `used` and `visits`. Where two of these must be equal, as for a type
    with one order, they share a column. The others are the arcs, numbered `tail * size + head`.
    """

    def __init__(self, instance: Instance, check_time: TimeCheck) -> None:
        graph = self.graph = TypeGraph.of(instance)
        self.size = len(graph.types)
        order_counts = np.bincount(graph.node, minlength=self.size)
        self.most_visits = _most_visits(graph, order_counts, check_time)
        self.possible_arcs = _possible_arcs(instance, graph)

        self.orders = slice(len(graph.node))
        self.sharing = np.flatnonzero(order_counts[graph.node] > 1)
        """The orders whose type has others."""
        self.used = np.empty(self.size, dtype=np.intp)
        self.used[graph.node] = np.arange(len(graph.node))
        first_free = _number_anew(self.used, order_counts != 1, len(graph.node))
        self.visits = self.used.copy()
        self.core_size = _number_anew(self.visits, self.most_visits > 1, first_free)

        room = latest_end(instance.capacity)
        fits = instance.durations <= room
        self.lower = np.zeros(self.core_size)
        self.lower[self.orders] = [order.required for order in instance.orders]
        self.lower[self.used[0]] = 1
        self.upper = np.ones(self.core_size)
        self.upper[self.visits] = self.most_visits
        self.upper[self.orders] = fits

        profits = instance.profits * fits
        self.coin = _coin(profits)
        """The money that one unit of gain, the LP's objective, stands for."""
        self.gain = np.zeros(self.core_size)
        self.gain[self.orders] = profits / self.coin
        self.step = _common_step(profits) / self.coin
        """Every plan gains a multiple of this, unless it is 0."""

        minute = instance.capacity / _CAPACITY or 1.0
        self.changeover = graph.changeover / minute
        self.changeover[:, 0] = 0
        self.tie_breaks = 1 + _TIE_BREAK * np.random.default_rng(0).random(self.changeover.shape)
        """Setups are often equal, and a choice among arcs should not always fall on the first."""
        self.work = graph.work / minute
        self.time_row = 2 * self.size
        self.rows = self._rows(order_counts)
        """Over the core. Those before `time_row` are equations, and the others upper limits."""
        self.sides = np.zeros(self.rows.shape[0])
        self.sides[self.time_row] = room / minute + _FOLDING_ERROR * _CAPACITY

    def ends(self, arcs: Indices) -> tuple[Indices, Indices]:
        return np.divmod(arcs, self.size)

    def most_changes(self, arcs: Indices) -> Indices:
        tails, heads = self.ends(arcs)
        return np.minimum(self.most_visits[tails], self.most_visits[heads])

    def sequence(self, accepted: Indices, arcs: Indices) -> list[int]:
        """The orders along as much of this walk as is connected. An arc is listed for each use."""
        exits: dict[int, list[int]] = {}
        for tail, head in zip(*self.ends(arcs), strict=True):
            if head:
                exits.setdefault(int(tail), []).append(int(head))
        return self.graph.sequence(euler_path(exits)[1:], accepted.tolist())

    def _rows(self, counts: Indices) -> coo_array:
        """A node is entered and left once a visit, time is limited, and a visit needs an order."""
        nodes = np.arange(self.size)
        orders = np.arange(self.orders.stop)
        shared = np.flatnonzero(counts > 1)
        sharing = self.sharing
        revisited = np.flatnonzero(self.most_visits > 1)
        needs_order = self.time_row + 1 + np.arange(len(shared))
        at_least_once = self.time_row + 1 + len(shared) + np.arange(len(revisited))
        only_if_used = at_least_once + len(revisited)
        terms = [
            (nodes, self.visits, -1),
            (self.size + nodes, self.visits, -1),
            (self.time_row, orders, self.work),
            (needs_order, self.visits[shared], 1),
            (needs_order[np.searchsorted(shared, self.graph.node[sharing])], sharing, -1),
            (at_least_once, self.used[revisited], 1),
            (at_least_once, self.visits[revisited], -1),
            (only_if_used, self.visits[revisited], 1),
            (only_if_used, self.used[revisited], -self.most_visits[revisited]),
        ]
        rows, columns, values = entries(*terms)
        count = self.time_row + 1 + len(shared) + 2 * len(revisited)
        return coo_array((values, (rows, columns)), shape=(count, self.core_size))


def _number_anew(indices: Indices, which: Flags, first: int) -> int:
    """Returns the next index that is free."""
    count = int(which.sum())
    indices[which] = first + np.arange(count)
    return first + count


def _most_visits(graph: TypeGraph, order_counts: Indices, check_time: TimeCheck) -> Indices:
    """One, unless a detour through the node can save time. Then each order can make a visit."""
    nodes = np.arange(len(graph.types))
    shared = np.flatnonzero(order_counts > 1)
    saved = np.zeros(len(nodes))
    for first in range(0, len(shared), _DETOURS_AT_ONCE):
        check_time()
        vias = shared[first : first + _DETOURS_AT_ONCE]
        saved += savings(graph.changeover, nodes, vias, nodes[1:], ROUNDING)
    return np.where(saved > 0, order_counts, 1)


def _possible_arcs(instance: Instance, graph: TypeGraph) -> Flags:
    """Those whose setup leaves time for an order at each end, and those back to node 0."""
    shortest = np.full(len(graph.types), np.inf)
    np.minimum.at(shortest, graph.node, instance.durations)
    shortest[0] = 0
    least_time = shortest[:, None] + instance.setups[np.ix_(graph.types, graph.types)] + shortest
    possible: Flags = least_time <= latest_end(instance.capacity) * (1 + _FOLDING_ERROR)
    possible[:, 0] = True
    np.fill_diagonal(possible, False)
    return possible


def _coin(profits: Floats) -> float:
    sizes = np.abs(profits[profits != 0])
    if not len(sizes):
        return 1.0
    return float(max(np.median(sizes) / _TYPICAL_GAIN, sizes.max() / _LARGEST_GAIN))


def _common_step(profits: Floats) -> float:
    """The greatest common divisor of profits that have few decimal digits, or else 0."""
    largest = np.abs(profits).max()
    if not largest:
        return 1.0
    for digits in range(_MOST_DIGITS):
        unit = 10.0 ** (math.floor(math.log10(largest)) - digits)
        multiples = profits / unit
        whole = np.rint(multiples)
        if np.all(np.abs(multiples - whole) <= _PROFIT_ERROR * np.abs(whole)):
            return unit * int(np.gcd.reduce(whole.astype(np.int64)))
    return 0.0
