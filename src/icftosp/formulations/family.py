"""A walk through the test types. Node 0 is the initial state; docs/formulations.md has the mathematics."""

import itertools
from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.cluster.hierarchy import linkage

from icftosp.formulations.base import Formulation
from icftosp.formulations.testers import count_columns, on_tester, take_once
from icftosp.milp.builder import Index, ModelBuilder, chosen
from icftosp.milp.model import Model
from icftosp.problem.instance import Instance
from icftosp.problem.rules import ALL_RULES, DATE_RULES
from icftosp.problem.schedule import Sequences
from icftosp.problem.shop import Shop
from icftosp.problem.type_graph import TypeGraph

_NEIGHBOURS = 3  # more pairs, and triples, slowed the open solvers more than they raised the bound
_LARGEST_CLUSTER = 60


class Family(Formulation):
    """Each tester has a walk of its own. `tighten` ranks like testers by profit, so that they cannot swap."""

    known_rules = ALL_RULES - DATE_RULES

    def __init__(self, tighten: bool = True) -> None:
        self.tighten = tighten

    def build(self, instance: Instance) -> Model:
        shop, model = Shop.of(instance), ModelBuilder(maximize=True)
        x = [
            _walk(model, shop, TypeGraph.of(instance, tester), tester)
            for tester in range(len(shop.capacity))
        ]
        take_once(model, x, shop.required)
        for group in shop.like_testers() if self.tighten else ():
            for richer, poorer in itertools.pairwise(group):
                terms = [(shop.profit, x[richer]), (-shop.profit, x[poorer])]
                model.rows(on_tester("richer", richer), terms=terms, lower=0)
        return model.model()

    def decode(self, instance: Instance, values: Mapping[str, float]) -> Sequences:
        return [
            _sequence(TypeGraph.of(instance, tester), values, tester)
            for tester in range(len(instance.floor))
        ]

    def start_values(self, instance: Instance, sequences: Sequences) -> Mapping[str, float]:
        shop, values = Shop.of(instance), Counter[str]()
        for group in shop.like_testers():
            graph = TypeGraph.of(instance, group[0])
            richest_first = sorted(
                (sequences[tester] for tester in group), key=lambda own: -shop.profit[own].sum()
            )
            for tester, sequence in zip(group, richest_first, strict=True):
                route = graph.route(sequence)
                values += count_columns("x", tester, ([order + 1] for order in sequence))
                values += count_columns("used", tester, ([node] for node in set(route)))
                values += count_columns("change", tester, itertools.pairwise([0, *route]))
        return values

    def nonzeros(self, instance: Instance) -> int:
        types = len({order.type for order in instance.orders})
        each = (
            4 * len(instance.orders) + 8 * types**2 + types * min(types, _LARGEST_CLUSTER) ** 2 // 2
        )
        testers = len(instance.floor)
        return each * testers + 4 * len(instance.orders) * (testers - 1)


def _walk(model: ModelBuilder, shop: Shop, graph: TypeGraph, tester: int) -> Index:
    """One tester's columns and rows. Returns the columns that accept its orders."""
    own = partial(on_tester, tester=tester)
    nodes = np.arange(len(graph.types))
    orders, types, kind = np.arange(1, len(graph.node) + 1), nodes[1:], graph.node - 1
    visits = np.where(graph.shortcuts(), np.bincount(graph.node), 1)
    a, b = np.nonzero((nodes[:, None] != nodes) & (nodes > 0))
    inner = a > 0

    x = model.columns(
        own("x"), orders, upper=shop.eligible[tester], integer=True, objective=shop.profit
    )
    used = model.columns(own("used"), types, upper=1, integer=True)
    change = model.columns(
        own("change"), a, b, upper=np.minimum(visits[a], visits[b]), integer=True
    )
    entries = model.columns(own("entries"), types, upper=visits[1:])
    flow = model.columns(own("flow"), a, b)

    time = [(graph.work, x), (graph.changeover[a, b], change)]
    model.rows(own("capacity"), terms=time, upper=shop.capacity[tester])
    model.rows(own("accept"), orders, terms=[(1, x), (-1, used[kind])], upper=0)
    model.rows(own("count"), types, terms=[(1, change, b - 1), (-1, entries)], lower=0, upper=0)
    model.rows(own("enter"), types, terms=[(1, used), (-1, entries)], upper=0)
    model.rows(own("visits"), types, terms=[(visits[1:], used), (-1, entries)], lower=0)
    model.rows(own("fill"), types, terms=[(1, x, kind), (-1, entries)], lower=0)
    model.rows(
        own("leave"), types, terms=[(1, change[inner], a[inner] - 1), (-1, entries)], upper=0
    )
    model.rows(own("start"), terms=[(1, change[~inner])], upper=1)
    inflow, outflow = (1, flow, b - 1), (-1, flow[inner], a[inner] - 1)
    model.rows(own("reach"), types, terms=[inflow, outflow, (-1, used)], lower=0, upper=0)
    model.rows(own("carry"), a, b, terms=[(1, flow), (inner - len(types), change)], upper=0)

    arcs = np.full((len(nodes), len(nodes)), -1)
    arcs[a, b] = change
    _enter_clusters(model, own, _clusters(graph.changeover), arcs, entries, used)
    return x


def _sequence(graph: TypeGraph, values: Mapping[str, float], tester: int) -> list[int]:
    exits: dict[int, list[int]] = {}
    for (a, b), count in chosen(values, on_tester("change", tester)).items():
        exits.setdefault(a, []).extend([b] * count)
    # Hierholzer's Euler path, which comes out backwards.
    trail, backwards = [0], []
    while trail:
        if exits.get(trail[-1]):
            trail.append(exits[trail[-1]].pop())
        else:
            backwards.append(trail.pop())
    return graph.sequence(
        backwards[-2::-1], [order - 1 for (order,) in chosen(values, on_tester("x", tester))]
    )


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


def _enter_clusters(
    model: ModelBuilder,
    own: Callable[[str], str],
    clusters: list[list[int]],
    arcs: Index,
    entries: Index,
    used: Index,
) -> None:
    """If any type of a cluster is used, some changeover enters the cluster from outside."""
    numbers = np.arange(len(clusters))
    into = model.columns(own("into"), numbers)
    terms: list[tuple[int, Index, int | Index]] = [(-1, into, numbers)]
    for number, members in enumerate(clusters):
        # The same count, written in whichever way has fewer non-zeros.
        if 2 * len(members) <= len(arcs):
            within = arcs[np.ix_(members, members)]
            terms += [
                (1, entries[np.subtract(members, 1)], number),
                (-1, within[within >= 0], number),
            ]
        else:
            terms.append((1, np.delete(arcs, members, axis=0)[:, members], number))
    model.rows(own("cut"), numbers, terms=terms, lower=0, upper=0)
    cluster, member = (
        np.repeat(numbers, [len(members) for members in clusters]),
        np.concatenate(clusters),
    )
    model.rows(
        own("cluster"), cluster, member, terms=[(1, into[cluster]), (-1, used[member - 1])], lower=0
    )
