"""The paper's problem: a route through the types, and a knapsack. docs/formulations.md explains why it is right."""

import numpy as np

from icftosp.errors import DeclinedError
from icftosp.methods.exact.budget import Budget
from icftosp.methods.exact.knapsack import best_packing, break_item, common_unit
from icftosp.methods.exact.routes import Routes, subset_sums
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import ScheduleError, latest_end, replay
from icftosp.problem.type_graph import TypeGraph

MAX_NODES = 24
_MAX_DOUBTS = 200


def best_sequence(instance: Instance, budget: Budget) -> list[int]:
    """Raises DeclinedError with the reason, or TimeoutError."""
    graph = TypeGraph.of(instance)
    if len(graph.types) - 1 > MAX_NODES:
        raise DeclinedError(
            f"{len(graph.types) - 1} test types; the exact method takes at most {MAX_NODES}"
        )
    try:
        return _by_types(instance, graph, budget)
    except DeclinedError:
        if len(instance.orders) > MAX_NODES:
            raise
    return _by_orders(instance, graph, budget)


def _by_orders(instance: Instance, graph: TypeGraph, budget: Budget) -> list[int]:
    nodes = np.append(0, graph.node)
    routes = Routes(
        graph.changeover[np.ix_(nodes, nodes)], np.zeros(len(nodes), dtype=bool), budget
    )
    fits = routes.cost + subset_sums(graph.work) <= latest_end(instance.capacity)
    best = np.where(fits, subset_sums(instance.profits), -np.inf).argmax()
    return [node - 1 for node in routes.route(int(best))]


def _by_types(instance: Instance, graph: TypeGraph, budget: Budget) -> list[int]:
    """Solve a knapsack for each subset of types that Lagrangian bounds cannot rule out."""
    routes = Routes(graph.changeover, graph.shortcuts() & (np.bincount(graph.node) > 1), budget)
    profits = instance.profits
    orders = np.flatnonzero(profits > 0)
    orders = orders[np.argsort(graph.work[orders] / profits[orders], kind="stable")]
    weight, profit, bit = graph.work[orders], profits[orders], graph.node[orders] - 1
    room = latest_end(instance.capacity) - routes.cost
    # In whole units equal states merge, and a full knapsack is seen to be full.
    if unit := common_unit(weight):
        weight, room = np.rint(weight / unit), np.floor(room / unit)
    # A little under the unit, so that rounding in a bound never cuts off a better packing.
    fits_alone = (graph.changeover[0, graph.node] + graph.work)[orders] <= instance.capacity
    step = 0.99 * (common_unit(profit) or 1e-11 * max(profit[fits_alone].sum(), profit.min()))

    subsets = np.flatnonzero(room >= 0)
    bounds = np.full(len(subsets), profit.sum())
    best, best_profit, doubts = list[int](), 0.0, list[float]()
    while len(subsets) and len(doubts) < _MAX_DOUBTS:
        budget.check_time()
        top = bounds.argmax()
        subset = int(subsets[top])
        inside = np.flatnonzero((subset >> bit) & 1)
        split = break_item(weight[inside], room[subset])
        price = profit[inside[split]] / weight[inside[split]] if split < len(inside) else 0.0
        gains = np.bincount(
            bit, np.maximum(profit - price * weight, 0), minlength=len(graph.types) - 1
        )
        low, high = map(
            subset_sums, np.split(gains.astype(float), [10])
        )  # two small tables for one huge one
        bounds = np.minimum(
            bounds, price * room[subsets] + low[subsets & 1023] + high[subsets >> 10]
        )
        # A subset is packed only once its own price has left it on top.
        if bounds[top] >= bounds.max() - step:
            bounds[top] = -np.inf
            target = best_profit + step
            packed = best_packing(
                weight[inside],
                profit[inside],
                room[subset],
                at_least=target,
                step=step,
                budget=budget,
            )
            if packed is not None:
                accepted = orders[inside[packed]]
                sequence = graph.sequence(routes.route(subset), accepted.tolist())
                try:
                    best, best_profit = sequence, replay(instance, sequence).profit
                except (
                    ScheduleError
                ):  # the route counts on a visit that the packing has no order for
                    doubts.append(profits[accepted].sum())
        alive = bounds >= best_profit + step
        subsets, bounds = subsets[alive], bounds[alive]
    if len(subsets) or max(doubts, default=0) >= best_profit + step:
        raise DeclinedError(
            "the setups break the triangle inequality so that an order may pay only as a stepping stone"
        )
    return best
