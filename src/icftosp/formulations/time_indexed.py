"""A flow through states of type and minute. An arc runs one order as early as it can, so it knows its own lateness."""

import itertools
from collections import Counter
from collections.abc import Mapping
from functools import partial

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from icftosp.formulations.base import Formulation
from icftosp.formulations.testers import (
    count_columns,
    enter_types,
    on_tester,
    take_once,
    tester_groups,
)
from icftosp.milp.builder import Index, ModelBuilder, chosen
from icftosp.milp.model import Model
from icftosp.problem.instance import Instance
from icftosp.problem.rules import ALL_RULES
from icftosp.problem.schedule import Sequences, latest_end
from icftosp.problem.shop import Shop
from icftosp.problem.windows import Windows

_MOST_ORDERS, _MOST_MINUTES = 2_000, 1_000_000


class TimeIndexed(Formulation):
    """`tighten` lets like testers share one flow, and adds the rows that make the LP pay for entering a type."""

    known_rules = ALL_RULES

    def __init__(self, tighten: bool = True) -> None:
        self.tighten = tighten

    def why_declined(self, instance: Instance) -> str | None:
        shop = Shop.of(instance)
        if len(shop.kind) > _MOST_ORDERS:
            return f"it takes at most {_MOST_ORDERS:,} orders"
        for name, times in {
            "durations": shop.duration,
            "setups": shop.setup,
            "releases": shop.release,
        }.items():
            times = times[times <= latest_end(instance.capacity)]
            if (odd := np.abs(times - np.rint(times)) > 1e-12 * times).any():
                return f"it needs whole minutes, and the {name} hold {times[odd][0]:.12g}"
        instant = np.unique(shop.kind[shop.duration == 0])
        if (shop.setup[np.ix_(instant, instant)] == 0).any():
            return (
                "an order with no duration and no setup would let its flow circle within one minute"
            )
        if Windows.of(shop, int(shop.capacity.argmax())).latest.max() > _MOST_MINUTES:
            return f"it takes at most {_MOST_MINUTES:,} minutes"
        return None

    def build(self, instance: Instance) -> Model:
        shop, model = Shop.of(instance), ModelBuilder(maximize=True)
        take_once(
            model,
            [
                _flow(model, shop, group, self.tighten)
                for group in tester_groups(shop, merged=self.tighten)
            ],
            shop.required,
        )
        return model.model()

    def decode(self, instance: Instance, values: Mapping[str, float]) -> Sequences:
        shop = Shop.of(instance)
        sequences: Sequences = [[] for _ in shop.capacity]
        for group in tester_groups(shop, merged=self.tighten):
            exits: dict[tuple[int, int], list[int]] = {}
            for kind, minute, order in chosen(values, on_tester("run", group[0])):
                exits.setdefault((kind, minute), []).append(order - 1)
            for tester in group:
                state = int(shop.initial[tester]), 0
                while exits.get(state):
                    sequences[tester].append(exits[state].pop())
                    state = _after(shop, state, sequences[tester][-1])
        return sequences

    def start_values(self, instance: Instance, sequences: Sequences) -> Mapping[str, float]:
        shop, values = Shop.of(instance), Counter[str]()
        for group in tester_groups(shop, merged=self.tighten):
            for tester in group:
                orders, start = sequences[tester], (int(shop.initial[tester]), 0)
                states = itertools.accumulate(orders, partial(_after, shop), initial=start)
                values += count_columns("x", group[0], ([order + 1] for order in orders))
                values += count_columns(
                    "run",
                    group[0],
                    ((*state, order + 1) for state, order in zip(states, orders, strict=False)),
                )
        return values

    def nonzeros(self, instance: Instance) -> int:
        shop, arcs = Shop.of(instance), 0
        for group in tester_groups(shop, merged=self.tighten):
            first, counts = _departures(shop, Windows.of(shop, group[0]))
            arcs += int(counts.sum()) + len(first)
        return 4 * arcs + 4 * len(shop.kind)


def _after(shop: Shop, state: tuple[int, int], order: int) -> tuple[int, int]:
    (kind, minute), following = state, int(shop.kind[order])
    return following, round(shop.end(minute, shop.setup[kind, following], order))


def _departures(shop: Shop, windows: Windows) -> tuple[Index, Index]:
    """By type and order: the first minute at which the order may follow the type, and how many such there are."""
    possible = windows.possible
    first, last = np.full(len(shop.setup), np.inf), np.full(len(shop.setup), -np.inf)
    np.minimum.at(first, shop.kind[possible], np.rint(windows.earliest[possible]))
    np.maximum.at(last, shop.kind[possible], latest_end(windows.latest[possible]))
    leave_by = np.minimum(
        last[:, None], latest_end(windows.latest) - shop.duration - shop.setup[:, shop.kind]
    )
    counts = np.where(possible, np.maximum(np.floor(leave_by) - first[:, None] + 1, 0), 0)
    alone = np.flatnonzero(np.bincount(shop.kind)[shop.kind] == 1)
    counts[shop.kind[alone], alone] = 0
    return np.where(np.isfinite(first), first, 0).astype(np.intp), counts.astype(np.intp)


def _flow(model: ModelBuilder, shop: Shop, group: list[int], tighten: bool) -> Index:
    """A unit of flow for each of these like testers. Returns the columns that accept their orders."""
    own, types, orders = (
        partial(on_tester, tester=group[0]),
        len(shop.setup),
        np.arange(len(shop.kind)),
    )
    windows, start = Windows.of(shop, group[0]), shop.initial[group[0]]
    first, counts = _departures(shop, windows)
    pair = np.repeat(np.arange(counts.size), counts.ravel())
    kind, order = np.divmod(pair, len(orders))
    minute = first[kind] + np.arange(len(pair)) - (np.cumsum(counts) - counts.ravel())[pair]
    later = (minute > 0) | (kind != start)
    kind, minute, order = (
        np.append(np.broadcast_to(opening, len(orders)), rest[later])
        for opening, rest in ((start, kind), (0, minute), (orders, order))
    )
    end = np.rint(shop.end(minute, shop.setup[kind, shop.kind[order]], order))
    in_time = windows.possible[order] & (end <= latest_end(windows.latest[order]))
    kind, minute, order, end = (
        part[in_time] for part in (kind, minute, order, end.astype(np.intp))
    )

    ends = np.concatenate([[start], minute * types + kind, end * types + shop.kind[order]])
    states, numbers = np.unique(ends, return_inverse=True)
    source, (tail, head) = numbers[0], numbers[1:].reshape(2, -1)
    graph = coo_array((np.ones(len(tail)), (tail, head)), shape=(len(states), len(states))).tocsr()
    reached = np.isin(tail, breadth_first_order(graph, source, return_predecessors=False))
    kind, minute, order, end, tail, head = (
        part[reached] for part in (kind, minute, order, end, tail, head)
    )

    x = model.columns(own("x"), orders + 1, upper=1, integer=True, objective=shop.profit)
    late_cost = shop.profit[order] - shop.earnings(order, end)
    run = model.columns(
        own("run"), kind, minute, order + 1, upper=1, integer=True, objective=-late_cost
    )
    model.rows(own("accept"), orders + 1, terms=[(1, run, order), (-1, x)], lower=0, upper=0)
    left = np.unique(tail)
    goes_on = np.isin(head, left)
    terms = [
        (1, run, np.searchsorted(left, tail)),
        (-1, run[goes_on], np.searchsorted(left, head[goes_on])),
    ]
    supply = np.where(left == source, len(group), 0)
    model.rows(own("state"), states[left] % types, states[left] // types, terms=terms, upper=supply)
    if tighten:
        entering = (kind != shop.kind[order]) | (tail == source)
        enter_types(model, group[0], shop, x, run[entering], shop.kind[order[entering]])
    return x
