"""A walk through the test types. Node 0 is the initial state; docs/formulations.md has the mathematics."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray
from scipy.cluster.hierarchy import linkage

from icftosp.formulations.base import Formulation
from icftosp.milp.builder import Index, ModelBuilder, chosen
from icftosp.milp.model import Model
from icftosp.problem.instance import Instance
from icftosp.problem.type_graph import TypeGraph

_NEIGHBOURS = 3  # more pairs, and triples, slowed the open solvers more than they raised the bound
_LARGEST_CLUSTER = 60


class Family(Formulation):
    def build(self, instance: Instance) -> Model:
        graph = TypeGraph.of(instance)
        nodes = np.arange(len(graph.types))
        orders, types, kind = np.arange(1, len(graph.node) + 1), nodes[1:], graph.node - 1
        visits = np.where(graph.shortcuts(), np.bincount(graph.node), 1)
        a, b = np.nonzero((nodes[:, None] != nodes) & (nodes > 0))
        inner = a > 0

        model = ModelBuilder(maximize=True)
        x = model.columns("x", orders, upper=1, integer=True, objective=instance.profits)
        used = model.columns("used", types, upper=1, integer=True)
        change = model.columns("change", a, b, upper=np.minimum(visits[a], visits[b]), integer=True)
        entries = model.columns("entries", types, upper=visits[1:])
        flow = model.columns("flow", a, b)

        model.rows("capacity", terms=[(graph.work, x), (graph.changeover[a, b], change)], upper=instance.capacity)
        model.rows("accept", orders, terms=[(1, x), (-1, used[kind])], upper=0)
        model.rows("count", types, terms=[(1, change, b - 1), (-1, entries)], lower=0, upper=0)
        model.rows("enter", types, terms=[(1, used), (-1, entries)], upper=0)
        model.rows("visits", types, terms=[(visits[1:], used), (-1, entries)], lower=0)
        model.rows("fill", types, terms=[(1, x, kind), (-1, entries)], lower=0)
        model.rows("leave", types, terms=[(1, change[inner], a[inner] - 1), (-1, entries)], upper=0)
        model.rows("start", terms=[(1, change[~inner])], upper=1)
        inflow, outflow = (1, flow, b - 1), (-1, flow[inner], a[inner] - 1)
        model.rows("reach", types, terms=[inflow, outflow, (-1, used)], lower=0, upper=0)
        model.rows("carry", a, b, terms=[(1, flow), (inner - len(types), change)], upper=0)

        arcs = np.full((len(nodes), len(nodes)), -1)
        arcs[a, b] = change
        _enter_clusters(model, _clusters(graph.changeover), arcs, entries, used)
        return model.model()

    def decode(self, instance: Instance, values: Mapping[str, float]) -> list[int]:
        graph = TypeGraph.of(instance)
        exits: dict[int, list[int]] = {}
        for (a, b), count in chosen(values, "change").items():
            exits.setdefault(a, []).extend([b] * count)
        # Hierholzer's Euler path, which comes out backwards.
        trail, backwards = [0], []
        while trail:
            if exits.get(trail[-1]):
                trail.append(exits[trail[-1]].pop())
            else:
                backwards.append(trail.pop())
        return graph.sequence(backwards[-2::-1], [order - 1 for (order,) in chosen(values, "x")])

    def nonzeros(self, instance: Instance) -> int:
        types = len({order.type for order in instance.orders})
        return 4 * len(instance.orders) + 8 * types**2 + types * min(types, _LARGEST_CLUSTER) ** 2 // 2


def _clusters(changeover: NDArray[np.float64]) -> list[list[int]]:
    """Sets of nodes that are cheap to move within: the LP would circle there without paying to get in."""
    size = len(changeover) - 1
    distance = (changeover + changeover.T)[1:, 1:]
    distance -= distance.min()
    found = set()
    for method in ("single", "average") if size > 1 else ():
        groups = [frozenset([node]) for node in range(size)]
        for left, right, _, _ in linkage(distance[np.triu_indices(size, 1)], method):
            groups.append(groups[int(left)] | groups[int(right)])
        found |= {group for group in groups[size:] if len(group) <= _LARGEST_CLUSTER}
    for node, row in enumerate(distance):
        nearest = [other for other in np.argsort(row, kind="stable").tolist() if other != node]
        found |= {frozenset([node, other]) for other in nearest[:_NEIGHBOURS]}
    return sorted(sorted(node + 1 for node in group) for group in found | {frozenset(range(size))})


def _enter_clusters(model: ModelBuilder, clusters: list[list[int]], arcs: Index, entries: Index, used: Index) -> None:
    """If any type of a cluster is used, some changeover enters the cluster from outside."""
    numbers = np.arange(len(clusters))
    into = model.columns("into", numbers)
    terms: list[tuple[int, Index, int | Index]] = [(-1, into, numbers)]
    for number, members in enumerate(clusters):
        # The same count, written in whichever way has fewer non-zeros.
        if 2 * len(members) <= len(arcs):
            within = arcs[np.ix_(members, members)]
            terms += [(1, entries[np.subtract(members, 1)], number), (-1, within[within >= 0], number)]
        else:
            terms.append((1, np.delete(arcs, members, axis=0)[:, members], number))
    model.rows("cut", numbers, terms=terms, lower=0, upper=0)
    cluster, member = np.repeat(numbers, [len(members) for members in clusters]), np.concatenate(clusters)
    model.rows("cluster", cluster, member, terms=[(1, into[cluster]), (-1, used[member - 1])], lower=0)
