"""A quick plan for the paper's problem, with no solver and nothing to compile."""

from collections.abc import Callable

import numpy as np

from icftosp.arrays import Floats
from icftosp.problem.instance import Instance
from icftosp.problem.rules import rules_of
from icftosp.problem.schedule import latest_end
from icftosp.problem.type_graph import TypeGraph

KNOWN_RULES: tuple[str, ...] = ()
"""Those that it keeps beyond the paper's problem."""
_COURTED_SHARES = (0.1, 0.25, 0.5, 0.75, 1.0)
"""Courting few orders means many changeovers, and courting many means poor orders."""


def suits(instance: Instance) -> bool:
    return rules_of(instance).issubset(KNOWN_RULES)


def greedy_sequence(instance: Instance, has_time: Callable[[], bool] = lambda: True) -> list[int]:
    """The best of a few tours. The first is made even if there is no time."""
    graph = TypeGraph.of(instance)
    profits = instance.profits
    paying = np.flatnonzero(profits > 0)
    minutes_per_profit = graph.work[paying] / profits[paying]
    best_first = paying[np.argsort(minutes_per_profit, kind="stable")].tolist()
    tries = []
    for share in _COURTED_SHARES:
        courted = 1 + int(share * len(best_first))
        tries.append(_tour(graph, profits, instance.capacity, best_first, courted))
        if not has_time():
            break
    return max(tries, key=lambda sequence: profits[sequence].sum())


def _tour(
    graph: TypeGraph, profits: Floats, capacity: float, best_first: list[int], courted: int
) -> list[int]:
    """Goes to the type whose courted orders pay best for their time, and takes those that fit.

    At the end it tops up with other orders of the types that it has visited.
    """
    # Lists are quicker than arrays to read one item at a time.
    node_of = graph.node.tolist()
    work_of = graph.work.tolist()
    wanted: list[list[int]] = [[] for _ in graph.types]
    for order in best_first[:courted]:
        wanted[node_of[order]].append(order)
    gain = np.array([profits[orders].sum() for orders in wanted])
    work = np.array([graph.work[orders].sum() for orders in wanted])
    shortest = np.array([graph.work[orders].min(initial=np.inf) for orders in wanted])
    route = [0]
    accepted: set[int] = set()
    room = (capacity + latest_end(capacity)) / 2  # half of the rounding that the replay forgives

    def take(orders: list[int]) -> None:
        nonlocal room
        for order in orders:
            if work_of[order] <= room:
                accepted.add(order)
                room -= work_of[order]

    while True:
        changeover = graph.changeover[route[-1]]
        reachable = np.flatnonzero(shortest <= room - changeover)
        if not reachable.size:
            break
        minutes = changeover[reachable] + work[reachable]
        node = int(reachable[np.argmin(minutes / gain[reachable])])
        route.append(node)
        room -= float(changeover[node])
        shortest[node] = np.inf
        take(wanted[node])
    visited = set(route)
    left_over = [order for order in best_first if order not in accepted]
    take([order for order in left_over if node_of[order] in visited])
    return graph.sequence(route[1:], list(accepted))
