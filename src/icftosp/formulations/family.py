"""A walk through the test types, from the initial state, node 0. See docs/formulations.md."""

import itertools
from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from typing import Literal

import numpy as np
from scipy.cluster.hierarchy import linkage

from icftosp.arrays import Floats, Indices
from icftosp.formulations.scaled import ScaledFormulation
from icftosp.formulations.testers import count_columns, on_tester, take_once
from icftosp.milp.builder import ModelBuilder, Term, chosen
from icftosp.milp.model import Model
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import Sequences
from icftosp.problem.shop import Shop
from icftosp.problem.type_graph import TypeGraph, euler_path

_NEIGHBOURS = 3  # more pairs, and triples, slowed the open solvers more than they raised the bound
_LARGEST_CLUSTER = 60
_NO_ARC = -1


class Family(ScaledFormulation):
    """Each tester has its own walk. `tighten` ranks like testers by profit, so they cannot swap."""

    known_rules = frozenset({"required", "testers", "eligibility", "moving_cost"})

    def __init__(self, tighten: bool = True) -> None:
        self.tighten = tighten

    def _scaled_model(self, shop: Shop, rules: frozenset[str]) -> Model:
        model = ModelBuilder(maximize=True)
        x = [_walk(model, shop, tester) for tester in range(len(shop.capacity))]
        take_once(model, x, shop.required)
        if self.tighten:
            _rank_like_testers(model, shop, x)
        return model.model()

    def decode(self, instance: Instance, values: Mapping[str, float]) -> Sequences:
        graph = TypeGraph.of(instance)  # every tester numbers the orders' nodes alike
        return [_sequence(graph, values, tester) for tester in range(len(instance.floor))]

    def start_values(self, instance: Instance, sequences: Sequences) -> Mapping[str, float]:
        shop = self._scaled_shop(instance)
        values = Counter[str]()
        for group in shop.like_testers():
            graph = TypeGraph.of_shop(shop, group[0])
            richest_first = [sequences[tester] for tester in group]
            richest_first.sort(key=lambda sequence: -shop.profit[sequence].sum())
            for tester, sequence in zip(group, richest_first, strict=True):
                route = graph.route(sequence)
                values += count_columns("x", tester, ([order + 1] for order in sequence))
                values += count_columns("used", tester, ([node] for node in set(route)))
                values += count_columns("change", tester, itertools.pairwise([0, *route]))
        return values

    def nonzeros(self, instance: Instance) -> int:
        orders = len(instance.orders)
        types = len({order.type for order in instance.orders})
        testers = len(instance.floor)
        clusters = types * min(types, _LARGEST_CLUSTER) ** 2 // 2
        walk = 4 * orders + 8 * types**2 + clusters
        return walk * testers + 4 * orders * (testers - 1)


def _walk(model: ModelBuilder, shop: Shop, tester: int) -> Indices:
    """One tester's columns and rows. Returns the columns that accept its orders."""
    own = partial(on_tester, tester=tester)
    graph = TypeGraph.of_shop(shop, tester)
    orders = np.arange(1, len(graph.node) + 1)
    nodes = np.arange(len(graph.types))
    types = nodes[1:]
    kind = graph.node - 1
    eligible = shop.eligible[tester]
    visits = np.where(graph.shortcuts(), np.bincount(graph.node), 1)
    a, b = np.nonzero((nodes[:, None] != nodes) & (nodes > 0))
    inner = a > 0
    most_changes = np.minimum(visits[a], visits[b])

    profit = shop.profit_on(tester)
    x = model.columns(own("x"), orders, upper=eligible, integer=True, objective=profit)
    used = model.columns(own("used"), types, upper=1, integer=True)
    change = model.columns(own("change"), a, b, upper=most_changes, integer=True)
    entries = model.columns(own("entries"), types, upper=visits[1:])
    flow = model.columns(own("flow"), a, b)

    time = [(graph.work, x), (graph.changeover[a, b], change)]
    exits = (1, change[inner], a[inner] - 1)
    inflow = (1, flow, b - 1)
    outflow = (-1, flow[inner], a[inner] - 1)
    model.rows(own("capacity"), terms=time, upper=shop.capacity[tester])
    model.rows(own("accept"), orders, terms=[(1, x), (-1, used[kind])], upper=0)
    model.rows(own("count"), types, terms=[(1, change, b - 1), (-1, entries)], lower=0, upper=0)
    model.rows(own("enter"), types, terms=[(1, used), (-1, entries)], upper=0)
    model.rows(own("visits"), types, terms=[(visits[1:], used), (-1, entries)], lower=0)
    model.rows(own("fill"), types, terms=[(1, x, kind), (-1, entries)], lower=0)
    model.rows(own("leave"), types, terms=[exits, (-1, entries)], upper=0)
    model.rows(own("start"), terms=[(1, change[~inner])], upper=1)
    model.rows(own("reach"), types, terms=[inflow, outflow, (-1, used)], lower=0, upper=0)
    most_flow = np.where(inner, len(types) - 1, len(types))
    model.rows(own("carry"), a, b, terms=[(1, flow), (-most_flow, change)], upper=0)

    arcs = np.full((len(nodes), len(nodes)), _NO_ARC)
    arcs[a, b] = change
    _enter_clusters(model, own, _clusters(graph.changeover), arcs, entries, used)
    return x


def _rank_like_testers(model: ModelBuilder, shop: Shop, x: list[Indices]) -> None:
    for group in shop.like_testers():
        for richer, poorer in itertools.pairwise(group):
            lead = [(shop.profit, x[richer]), (-shop.profit, x[poorer])]
            model.rows(on_tester("richer", richer), terms=lead, lower=0)


def _sequence(graph: TypeGraph, values: Mapping[str, float], tester: int) -> list[int]:
    exits: dict[int, list[int]] = {}
    for (a, b), count in chosen(values, on_tester("change", tester)).items():
        exits.setdefault(a, []).extend([b] * count)
    accepted = [order - 1 for (order,) in chosen(values, on_tester("x", tester))]
    return graph.sequence(euler_path(exits)[1:], accepted)


def _clusters(changeover: Floats) -> list[list[int]]:
    """Sets of nodes that are cheap to move within. The LP would circle there, and never go in."""
    distance = (changeover + changeover.T)[1:, 1:]
    distance -= distance.min()
    found = {frozenset(range(len(distance)))}
    if len(distance) > 1:
        found |= _linked(distance, "single") | _linked(distance, "average")
    for node, row in enumerate(distance):
        nearest = np.argsort(row, kind="stable").tolist()
        nearest.remove(node)
        found |= {frozenset([node, other]) for other in nearest[:_NEIGHBOURS]}
    return sorted(sorted(node + 1 for node in group) for group in found)


def _linked(distance: Floats, method: Literal["single", "average"]) -> set[frozenset[int]]:
    """The sets that a hierarchical clustering forms on its way."""
    size = len(distance)
    groups = [frozenset([node]) for node in range(size)]
    for left, right, _, _ in linkage(distance[np.triu_indices(size, 1)], method):
        groups.append(groups[int(left)] | groups[int(right)])
    return {group for group in groups[size:] if len(group) <= _LARGEST_CLUSTER}


def _enter_clusters(
    model: ModelBuilder,
    own: Callable[[str], str],
    clusters: list[list[int]],
    arcs: Indices,
    entries: Indices,
    used: Indices,
) -> None:
    """If any type of a cluster is used, some changeover enters the cluster from outside."""
    numbers = np.arange(len(clusters))
    into = model.columns(own("into"), numbers)
    terms: list[Term] = [(-1, into, numbers)]
    for number, members in enumerate(clusters):
        # The same count, written in whichever way has fewer non-zeros.
        if 2 * len(members) <= len(arcs):
            within = arcs[np.ix_(members, members)]
            terms.append((1, entries[np.subtract(members, 1)], number))
            terms.append((-1, within[within != _NO_ARC], number))
        else:
            from_outside = np.delete(arcs, members, axis=0)[:, members]
            terms.append((1, from_outside, number))
    model.rows(own("cut"), numbers, terms=terms, lower=0, upper=0)

    cluster = np.repeat(numbers, [len(members) for members in clusters])
    member = np.concatenate(clusters)
    entered = [(1, into[cluster]), (-1, used[member - 1])]
    model.rows(own("cluster"), cluster, member, terms=entered, lower=0)
