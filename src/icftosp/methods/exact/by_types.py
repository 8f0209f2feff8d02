"""The paper's problem, by a route through the types and a knapsack. See docs/formulations.md."""

import numpy as np

from icftosp.arrays import Floats, Indices
from icftosp.errors import DeclinedError
from icftosp.methods.budget import Budget
from icftosp.methods.exact.knapsack import best_packing, break_item, common_unit
from icftosp.methods.exact.routes import Routes, subset_sums
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import ScheduleError, latest_end, replay
from icftosp.problem.type_graph import TypeGraph

MAX_NODES = 24
_MAX_DOUBTS = 200
_LEAST_GAIN = 1e-11
"""Where profits have no common unit, a gain below this share of their total is not pursued."""
_UNDER_A_UNIT = 0.99
"""So that rounding in a bound never cuts off a better packing."""
_LOW_BITS = 10


def best_sequence(instance: Instance, budget: Budget) -> list[int]:
    """Raises DeclinedError with the reason, or TimeoutError."""
    graph = TypeGraph.of(instance)
    types = len(graph.types) - 1
    if types > MAX_NODES:
        raise DeclinedError(f"{types} test types; the exact method takes at most {MAX_NODES}")
    try:
        return _by_types(instance, graph, budget)
    except DeclinedError:
        if len(instance.orders) > MAX_NODES:
            raise
    return _by_orders(instance, graph, budget)


def _by_orders(instance: Instance, graph: TypeGraph, budget: Budget) -> list[int]:
    nodes = np.append(0, graph.node)
    no_returns = np.zeros(len(nodes), dtype=bool)
    routes = Routes(graph.changeover[np.ix_(nodes, nodes)], no_returns, budget)
    fits = routes.cost + subset_sums(graph.work) <= latest_end(instance.capacity)
    best = np.where(fits, subset_sums(instance.profits), -np.inf).argmax()
    return [node - 1 for node in routes.route(int(best))]


def _by_types(instance: Instance, graph: TypeGraph, budget: Budget) -> list[int]:
    """Solve a knapsack for each subset of types that Lagrangian bounds cannot rule out."""
    revisit = graph.shortcuts() & (np.bincount(graph.node) > 1)
    routes = Routes(graph.changeover, revisit, budget)
    sacks = _Knapsacks(instance, graph, routes.cost)
    subsets = np.flatnonzero(sacks.room >= 0)
    bounds = np.full(len(subsets), sacks.profit.sum())
    best: list[int] = []
    target = sacks.step
    doubts: list[float] = []
    while len(subsets) and len(doubts) < _MAX_DOUBTS:
        budget.check_time()
        top = bounds.argmax()
        subset = int(subsets[top])
        bounds = np.minimum(bounds, sacks.bounds(subsets, sacks.price(subset)))
        # A subset is packed only once its own price has left it on top.
        if bounds[top] >= bounds.max() - sacks.step:
            bounds[top] = -np.inf
            packed = sacks.packing(subset, target, budget)
            if packed is not None:
                sequence = graph.sequence(routes.route(subset), sacks.orders[packed].tolist())
                try:
                    target = replay(instance, sequence).profit + sacks.step
                    best = sequence
                except ScheduleError:
                    # The route counts on a visit for which the packing has no order.
                    doubts.append(sacks.profit[packed].sum())
        alive = bounds >= target
        subsets = subsets[alive]
        bounds = bounds[alive]
    if len(subsets) or max(doubts, default=0) >= target:
        raise DeclinedError(
            "the setups break the triangle inequality so that an order may pay only as a "
            "stepping stone"
        )
    return best


class _Knapsacks:
    """One for each subset of types. Its items are the paying orders, the best paid first."""

    def __init__(self, instance: Instance, graph: TypeGraph, route_costs: Floats) -> None:
        profits = instance.profits
        paying = np.flatnonzero(profits > 0)
        self.orders = paying[np.argsort(graph.work[paying] / profits[paying], kind="stable")]
        self.profit = profits[self.orders]
        self.room = latest_end(instance.capacity) - route_costs
        self._weight = graph.work[self.orders]
        self._bit = graph.node[self.orders] - 1
        self._types = len(graph.types) - 1
        alone = graph.changeover[0, self._bit + 1] + self._weight
        self.step = _least_gain(self.profit, self.profit[alone <= instance.capacity].sum())
        # In whole units equal states merge, and a full knapsack is seen to be full.
        if unit := common_unit(self._weight):
            self._weight = np.rint(self._weight / unit)
            self.room = np.floor(self.room / unit)

    def price(self, subset: int) -> float:
        """The profit for its time of the first item that a greedy packing cannot take."""
        items = self._items(subset)
        split = break_item(self._weight[items], self.room[subset])
        if split == len(items):
            return 0.0
        return float(self.profit[items[split]] / self._weight[items[split]])

    def bounds(self, subsets: Indices, price: float) -> Floats:
        """What each subset could earn if it could buy and sell time at this price."""
        surplus = np.maximum(self.profit - price * self._weight, 0)
        by_type = np.bincount(self._bit, surplus, minlength=self._types).astype(float)
        # Two small tables stand in for a huge one.
        low = subset_sums(by_type[:_LOW_BITS])[subsets & (2**_LOW_BITS - 1)]
        high = subset_sums(by_type[_LOW_BITS:])[subsets >> _LOW_BITS]
        bounds: Floats = price * self.room[subsets] + low + high
        return bounds

    def packing(self, subset: int, at_least: float, budget: Budget) -> Indices | None:
        """The items of the subset's best packing, or None if they earn less than `at_least`."""
        items = self._items(subset)
        packed = best_packing(
            self._weight[items],
            self.profit[items],
            self.room[subset],
            at_least=at_least,
            step=self.step,
            budget=budget,
        )
        return None if packed is None else items[packed]

    def _items(self, subset: int) -> Indices:
        return np.flatnonzero((subset >> self._bit) & 1)


def _least_gain(profits: Floats, total: float) -> float:
    """The least by which a better packing is better."""
    unit = common_unit(profits) or _LEAST_GAIN * max(total, profits.min())
    return float(_UNDER_A_UNIT * unit)
