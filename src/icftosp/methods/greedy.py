"""A quick plan for the paper's problem, with no solver and nothing to compile."""

import numpy as np

from icftosp.problem.instance import Instance
from icftosp.problem.type_graph import TypeGraph


def greedy_sequence(instance: Instance) -> list[int]:
    graph, profits = TypeGraph.of(instance), instance.profits
    best_first = np.flatnonzero(profits > 0)
    best_first = best_first[
        np.argsort(graph.work[best_first] / profits[best_first], kind="stable")
    ].tolist()
    # Courting few orders means many changeovers, and courting many means poor orders: try between the two.
    shares = (0.1, 0.25, 0.5, 0.75, 1.0)
    tries = [
        _tour(instance, graph, best_first, 1 + int(share * len(best_first))) for share in shares
    ]
    return max(tries, key=lambda sequence: profits[sequence].sum())


def _tour(instance: Instance, graph: TypeGraph, best_first: list[int], courted: int) -> list[int]:
    """Go to the type whose courted orders pay best for their time, take those that fit, and top up at the end."""
    wanted: list[list[int]] = [[] for _ in graph.types]
    for order in best_first[:courted]:
        wanted[graph.node[order]].append(order)
    profits = instance.profits
    gain = np.array([profits[orders].sum() for orders in wanted])
    work = np.array([graph.work[orders].sum() for orders in wanted])
    shortest = np.array([graph.work[orders].min(initial=np.inf) for orders in wanted])
    route, accepted, room = [0], set[int](), instance.capacity

    def take(orders: list[int]) -> None:
        nonlocal room
        for order in orders:
            if graph.work[order] <= room:
                accepted.add(order)
                room -= graph.work[order]

    while True:
        changeover = graph.changeover[route[-1]]
        reachable = shortest <= room - changeover
        if not reachable.any():
            break
        node = int(np.where(reachable, gain / np.maximum(changeover + work, 1e-12), -1).argmax())
        route.append(node)
        room, shortest[node] = room - changeover[node], np.inf
        take(wanted[node])
    visited = set(route)
    take([order for order in best_first if order not in accepted and graph.node[order] in visited])
    return graph.sequence(route[1:], list(accepted))
