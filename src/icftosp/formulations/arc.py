"""A path through the accepted orders. Order 0 is the initial state."""

import itertools
from collections import Counter
from collections.abc import Mapping

import numpy as np

from icftosp.formulations.scaled import ScaledFormulation
from icftosp.formulations.testers import count_columns, on_tester, take_once, tester_groups
from icftosp.formulations.timed_arcs import in_allowed_order, timed_model
from icftosp.milp.builder import ModelBuilder, chosen
from icftosp.milp.model import Model
from icftosp.problem.instance import Instance
from icftosp.problem.rules import DATE_RULES, rules_of
from icftosp.problem.schedule import Sequences
from icftosp.problem.shop import Shop
from icftosp.problem.type_graph import TypeGraph

_TIMED_RULES = DATE_RULES | {"testers"}


class Arc(ScaledFormulation):
    """With dates or several testers the arcs carry times, and `tighten` applies."""

    known_rules = frozenset(
        {
            "release",
            "late_cost",
            "deadline",
            "setup_needs_lot",
            "required",
            "testers",
            "eligibility",
            "moving_cost",
        }
    )

    def __init__(self, tighten: bool = True) -> None:
        self.tighten = tighten

    def _scaled_model(self, shop: Shop, rules: frozenset[str]) -> Model:
        if rules & _TIMED_RULES:
            return timed_model(shop, tighten=self.tighten)
        return _untimed_model(shop)

    def decode(self, instance: Instance, values: Mapping[str, float]) -> Sequences:
        sequences: Sequences = [[] for _ in instance.floor]
        for group in tester_groups(self._scaled_shop(instance), merged=self.tighten):
            arcs = chosen(values, on_tester("z", group[0]))
            firsts = [j for i, j in arcs if i == 0]
            successor = {i: j for i, j in arcs if i > 0}
            for tester, order in zip(group, firsts, strict=False):
                while order:
                    sequences[tester].append(order - 1)
                    order = successor.pop(order, 0)
        return sequences

    def start_values(self, instance: Instance, sequences: Sequences) -> Mapping[str, float]:
        shop = self._scaled_shop(instance)
        if rules_of(instance) & _TIMED_RULES:
            sequences = in_allowed_order(shop, sequences)
        else:
            graph = TypeGraph.of_shop(shop)
            sequences = [graph.sequence(graph.route(sequences[0]), sequences[0])]
        values = Counter[str]()
        for group in tester_groups(shop, merged=self.tighten):
            for tester in group:
                orders = [order + 1 for order in sequences[tester]]
                values += count_columns("x", group[0], ([order] for order in orders))
                values += count_columns("z", group[0], itertools.pairwise([0, *orders]))
        return values

    def nonzeros(self, instance: Instance) -> int:
        pairs = (len(instance.orders) + 1) ** 2
        if rules_of(instance) & _TIMED_RULES:
            return 12 * pairs * len(tester_groups(Shop.of(instance), merged=self.tighten))
        return 8 * pairs


def _untimed_model(shop: Shop) -> Model:
    graph = TypeGraph.of_shop(shop)
    count = len(shop.kind)
    orders = np.arange(1, count + 1)
    types = np.arange(1, len(graph.types))
    node = np.append(0, graph.node)
    same_type = node[:, None] == node
    # Orders of one type can swap places at no cost, so they run in index order.
    i, j = np.nonzero(~np.tril(same_type) & (node > 0))
    inner = i > 0
    a = i[inner]
    b = j[inner]
    change = node[i] != node[j]
    changeover = graph.changeover[node[i], node[j]]

    model = ModelBuilder(maximize=True)
    x = model.columns("x", orders, upper=shop.eligible[0], integer=True, objective=shop.profit)
    z = model.columns("z", i, j, upper=1, integer=True)
    position = model.columns("position", orders, lower=1, upper=count)
    started = model.columns("started", upper=1)
    entries = model.columns("entries", types, upper=np.where(graph.shortcuts()[1:], np.inf, 1))

    model.rows("capacity", terms=[(graph.work, x), (changeover, z)], upper=shop.capacity[0])
    model.rows("start", terms=[(1, z[~inner]), (-1, started)], lower=0, upper=0)
    model.rows("enter", orders, terms=[(1, z, j - 1), (-1, x)], lower=0, upper=0)
    model.rows("leave", orders, terms=[(1, z[inner], a - 1), (-1, x)], upper=0)
    climb = [(1, position[a - 1]), (-1, position[b - 1]), (count, z[inner])]
    model.rows("acyclic", a, b, terms=climb, upper=count - 1)
    into_type = (1, z[change], node[j[change]] - 1)
    model.rows("count", types, terms=[into_type, (-1, entries)], lower=0, upper=0)
    model.rows("typeEntered", orders, terms=[(1, x), (-1, entries[graph.node - 1])], upper=0)
    model.rows("anyStart", orders, terms=[(1, x), (-1, started)], upper=0)
    take_once(model, [x], shop.required)
    return model.model()
