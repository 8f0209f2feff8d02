"""A flow through states of type and minute. An arc runs one order, and knows its own lateness."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from icftosp.arrays import Flags, Indices
from icftosp.formulations.scaled import ScaledFormulation
from icftosp.formulations.testers import (
    count_columns,
    enter_types,
    on_tester,
    take_once,
    tester_groups,
)
from icftosp.formulations.units import Units
from icftosp.milp.builder import ModelBuilder, chosen
from icftosp.milp.model import Model
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import Sequences, latest_end
from icftosp.problem.shop import EVERY_ORDER, Shop
from icftosp.problem.windows import Windows

_MOST_ORDERS = 2_000
_MOST_MINUTES = 1_000_000
_MOST_NONZEROS = 50_000_000
_FINER_POWERS = 4
"""How many powers of ten below the other formulations' unit of time a whole unit is looked for."""
_ROUNDING = 1e-12

State = tuple[int, int]
"""A type, and the minute at which the tester comes free in it."""


class TimeIndexed(ScaledFormulation):
    """`tighten` lets like testers share one flow, and makes the LP pay for entering a type."""

    known_rules = frozenset(
        {
            "release",
            "late_cost",
            "deadline",
            "setup_needs_lot",
            "required",
            "testers",
            "eligibility",
            "downtime",
            "moving_cost",
        }
    )

    def __init__(self, tighten: bool = True) -> None:
        self.tighten = tighten

    def why_declined(self, instance: Instance) -> str | None:
        if reason := super().why_declined(instance):
            return reason
        if len(instance.orders) > _MOST_ORDERS:
            return f"it takes at most {_MOST_ORDERS:,} orders"
        shop = self._scaled_shop(instance)
        if fraction := _first_fraction(shop):
            return f"it needs whole minutes, and {fraction}"
        instant = np.unique(shop.kind[shop.duration == 0])
        if (shop.setup[np.ix_(instant, instant)] == 0).any():
            return (
                "an order with no duration and no setup would let its flow circle within one minute"
            )
        if Windows.of(shop, int(shop.capacity.argmax())).latest.max() > _MOST_MINUTES:
            return f"it takes at most {_MOST_MINUTES:,} minutes"
        if (nonzeros := self.nonzeros(instance)) > _MOST_NONZEROS:
            return (
                f"the model is too large: about {nonzeros:,} non-zeros, where it takes at most "
                f"{_MOST_NONZEROS:,}"
            )
        return None

    def _model_units(self, shop: Shop) -> Units:
        """Where times are rescaled, its "minute" is the largest power of ten that divides them."""
        units = super()._model_units(shop)
        if not units.time_power:
            return units
        for finer in range(-1, _FINER_POWERS + 1):
            grid = replace(units, time_power=units.time_power - finer)
            if not _first_fraction(grid.applied_to(shop)):
                return grid
        return replace(units, time_power=0)

    def _scaled_model(self, shop: Shop, rules: frozenset[str]) -> Model:
        model = ModelBuilder(maximize=True)
        groups = tester_groups(shop, merged=self.tighten)
        accepting = [_flow(model, shop, group, self.tighten) for group in groups]
        take_once(model, accepting, shop.required)
        return model.model()

    def decode(self, instance: Instance, values: Mapping[str, float]) -> Sequences:
        shop = self._scaled_shop(instance)
        sequences: Sequences = [[] for _ in shop.capacity]
        for group in tester_groups(shop, merged=self.tighten):
            exits: dict[State, list[int]] = {}
            for kind, minute, number in chosen(values, on_tester("run", group[0])):
                exits.setdefault((kind, minute), []).append(number - 1)
            for tester in group:
                state = (int(shop.initial[tester]), 0)
                while exits.get(state):
                    order = exits[state].pop()
                    sequences[tester].append(order)
                    state = _after(shop, tester, state, order)
        return sequences

    def start_values(self, instance: Instance, sequences: Sequences) -> Mapping[str, float]:
        shop = self._scaled_shop(instance)
        values = Counter[str]()
        for group in tester_groups(shop, merged=self.tighten):
            for tester in group:
                state = (int(shop.initial[tester]), 0)
                runs = []
                for order in sequences[tester]:
                    runs.append((*state, order + 1))
                    state = _after(shop, tester, state, order)
                values += count_columns("x", group[0], ([order + 1] for order in sequences[tester]))
                values += count_columns("run", group[0], runs)
        return values

    def nonzeros(self, instance: Instance) -> int:
        shop = self._scaled_shop(instance)
        arcs = 0
        for group in tester_groups(shop, merged=self.tighten):
            first, counts = _departures(shop, group[0], Windows.of(shop, group[0]))
            arcs += int(counts.sum()) + len(first)
        return 4 * arcs + 4 * len(shop.kind)


def _first_fraction(shop: Shop) -> str | None:
    """Names a time that matters and is not whole, if there is one."""
    named = {
        "durations": shop.duration,
        "setups": shop.setup,
        "releases": shop.release,
        "downtimes": np.array([pause for uptime in shop.uptime for pause in uptime.pauses]),
    }
    for name, times in named.items():
        usable = times[times <= latest_end(shop.capacity.max())]
        fractions = usable[np.abs(usable - np.rint(usable)) > _ROUNDING * usable]
        if fractions.size:
            return f"the {name} hold {fractions[0]:.12g}"
    return None


def _after(shop: Shop, tester: int, state: State, order: int) -> State:
    kind, minute = state
    following = int(shop.kind[order])
    return following, round(shop.end(minute, shop.setup[kind, following], order, tester))


def _departures(shop: Shop, tester: int, windows: Windows) -> tuple[Indices, Indices]:
    """Each type's first minute, and by type and order how many minutes the order may follow at."""
    possible = windows.possible
    end_by = latest_end(windows.latest)
    first = np.full(len(shop.setup), np.inf)
    last = np.full(len(shop.setup), -np.inf)
    np.minimum.at(first, shop.kind[possible], np.rint(windows.earliest[possible]))
    np.maximum.at(last, shop.kind[possible], end_by[possible])
    free_by = shop.latest_free(end_by, shop.setup[:, shop.kind], EVERY_ORDER, tester)
    leave_by = np.floor(np.minimum(last[:, None], free_by))
    counts = np.where(possible, np.maximum(leave_by - first[:, None] + 1, 0), 0)
    alone = np.flatnonzero(np.bincount(shop.kind)[shop.kind] == 1)
    counts[shop.kind[alone], alone] = 0
    first[np.isinf(first)] = 0
    return first.astype(np.intp), counts.astype(np.intp)


@dataclass(frozen=True, eq=False)
class _Runs:
    """Arcs. Each leaves the state (`kind`, `minute`), and runs its `order` as early as it can."""

    kind: Indices
    minute: Indices
    order: Indices
    end: Indices

    def where(self, kept: Flags) -> "_Runs":
        return _Runs(self.kind[kept], self.minute[kept], self.order[kept], self.end[kept])


def _runs_in_time(shop: Shop, tester: int) -> _Runs:
    """Those that end within their order's window, with the ones from the initial state first."""
    windows = Windows.of(shop, tester)
    count = len(shop.kind)
    initial = shop.initial[tester]
    first, counts = _departures(shop, tester, windows)
    counts = counts.ravel()
    pair = np.repeat(np.arange(len(counts)), counts)
    kind, order = np.divmod(pair, count)
    pair_begins = np.cumsum(counts) - counts
    minute = first[kind] + np.arange(len(pair)) - pair_begins[pair]

    later = (minute > 0) | (kind != initial)
    kind = np.append(np.full(count, initial), kind[later])
    minute = np.append(np.zeros(count, dtype=np.intp), minute[later])
    order = np.append(np.arange(count), order[later])
    end = np.rint(shop.end(minute, shop.setup[kind, shop.kind[order]], order, tester))
    in_time = windows.possible[order] & (end <= latest_end(windows.latest[order]))
    return _Runs(kind[in_time], minute[in_time], order[in_time], end[in_time].astype(np.intp))


def _reachable(source: int, tail: Indices, head: Indices) -> Flags:
    """The arcs to which some path leads from the source."""
    states, numbers = np.unique(np.concatenate([[source], tail, head]), return_inverse=True)
    tails, heads = numbers[1:].reshape(2, -1)
    graph = coo_array((np.ones(len(tails)), (tails, heads)), shape=(len(states), len(states)))
    reached = breadth_first_order(graph.tocsr(), numbers[0], return_predecessors=False)
    return np.isin(tails, reached)


def _flow(model: ModelBuilder, shop: Shop, group: list[int], tighten: bool) -> Indices:
    """A unit of flow for each of these like testers. Returns the columns that accept orders."""
    tester = group[0]
    own = partial(on_tester, tester=tester)
    orders = np.arange(1, len(shop.kind) + 1)
    types = len(shop.setup)

    # A state's number is its minute × types + its type.
    source = shop.initial[tester]
    runs = _runs_in_time(shop, tester)
    tail = runs.minute * types + runs.kind
    head = runs.end * types + shop.kind[runs.order]
    reachable = _reachable(source, tail, head)
    runs = runs.where(reachable)
    tail = tail[reachable]
    head = head[reachable]
    states, tail_row = np.unique(tail, return_inverse=True)
    goes_on = np.isin(head, states)
    late_cost = shop.profit[runs.order] - shop.earnings(runs.order, runs.end)

    x = model.columns(own("x"), orders, upper=1, integer=True, objective=shop.profit_on(tester))
    names = (runs.kind, runs.minute, runs.order + 1)
    run = model.columns(own("run"), *names, upper=1, integer=True, objective=-late_cost)

    outflow = (1, run, tail_row)
    inflow = (-1, run[goes_on], np.searchsorted(states, head[goes_on]))
    supply = np.where(states == source, len(group), 0)
    model.rows(own("accept"), orders, terms=[(1, run, runs.order), (-1, x)], lower=0, upper=0)
    model.rows(own("state"), states % types, states // types, terms=[outflow, inflow], upper=supply)
    if tighten:
        into = shop.kind[runs.order]
        entering = (runs.kind != into) | (tail == source)
        enter_types(model, tester, shop, x, run[entering], into[entering])
    return x
