"""The paper's MILP, as printed and as mended. Order 0 is the dummy for the initial state."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from icftosp.formulations.base import Formulation
from icftosp.formulations.testers import take_once
from icftosp.milp.builder import Index, ModelBuilder, Term, chosen
from icftosp.milp.model import Model
from icftosp.problem.instance import Instance
from icftosp.problem.rules import ALL_RULES, DATE_RULES, rules_of, unknown_rules
from icftosp.problem.schedule import latest_end
from icftosp.problem.shop import Shop
from icftosp.problem.type_graph import capped
from icftosp.problem.windows import Windows


class Paper(Formulation):
    """Rows 1–14. Unless `literal`, the dummy comes first and odd durations are provided for.

    `tighten` applies to dates: it narrows the start times, and forbids the orders of two lots that cannot be kept.
    """

    known_rules = ALL_RULES - {"testers"}

    def __init__(self, literal: bool = False, tighten: bool = True) -> None:
        self.literal, self.tighten = literal, tighten

    def why_declined(self, instance: Instance) -> str | None:
        return unknown_rules(instance, () if self.literal else self.known_rules)

    def build(self, instance: Instance) -> Model:
        shop, capacity, dated = (
            Shop.of(instance),
            instance.capacity,
            rules_of(instance) & DATE_RULES,
        )
        orders = np.arange(len(instance.orders) + 1)
        types = np.append(instance.initial_type, instance.order_types)
        i, j = np.nonzero(orders[:, None] != orders)
        d, s = np.append(0, instance.durations), instance.setups[types[i], types[j]]
        pinned = (orders == 0) & (not self.literal)
        too_long = (d > latest_end(capacity)) & (not self.literal)
        allowed = ~too_long & np.append(True, shop.eligible[0])
        if not self.literal:
            d, s = np.minimum(d, capacity), capped(s, capacity)
        # Row 12 needs the most: order i may end at the capacity while a rejected j starts at 0.
        q = max(1.0, max(capacity, d.max()) + s.max())

        model = ModelBuilder(maximize=True)
        profit = np.append(0, instance.profits)  # (1)
        x = model.columns("x", orders, lower=pinned, upper=allowed, integer=True, objective=profit)
        t = model.columns("t", orders, upper=np.where(pinned, 0, np.inf))
        y = model.columns("y", i, j, upper=~pinned[j], integer=True)
        z = model.columns("z", i, j, upper=1, integer=True)

        model.rows("eq2", terms=[(d, x), (s, z)], upper=capacity)
        a, b = i[i < j], j[i < j]
        either = [(1, y[i < j]), (1, y[b * (len(orders) - 1) + a])]  # Y = y_ab + y_ba
        model.rows("eq3", a, b, terms=[*either, (-q, x[a]), (-q, x[b])], lower=1 - 2 * q)
        model.rows("eq4", a, b, terms=[*either, (q, x[a]), (q, x[b])], upper=1 + 2 * q)
        model.rows("eq5", a, b, terms=[*either, (-q, x[a]), (-q, x[b])], upper=0)
        model.rows("eq6", a, b, terms=[*either, (q, x[a]), (-q, x[b])], upper=q)
        model.rows("eq7", a, b, terms=[*either, (-q, x[a]), (q, x[b])], upper=q)
        model.rows("eq8", i, j, terms=[(1, y), (-1, z)], lower=0)
        model.rows("eq9", terms=[(1, x), (-1, z)], lower=1, upper=1)
        model.rows("eq10", terms=[(1, z[i == 0])], lower=1 if self.literal else -np.inf, upper=1)
        model.rows("eq11", orders, terms=[(1, t), (-q, x)], upper=0)
        lead = [(1, t[i]), (-1, t[j])]
        model.rows("eq12", i, j, terms=[*lead, (q, y)], upper=q - d[i] - s)
        waits = "release" in dated
        if not waits:
            model.rows("eq13", i, j, terms=[*lead, (-q, y), (-q, z)], lower=-2 * q - d[i] - s)
        model.rows("eq14", orders, terms=[(1, t)], upper=capacity - d)

        # An order shorter than what the integrality tolerance buys counts as instant.
        instant = (orders > 0) & (d <= 1e-4 * q)
        if (instant.any() or waits) and not self.literal:
            _keep_one_chain(model, instant, i, j, x, y, z)
        if dated:
            windows = Windows.of(shop, 0) if self.tighten else Windows.as_given(shop, 0)
            _keep_dates(model, shop, windows, x[1:], t[1:], [(-s[j > 0], z[j > 0], j[j > 0] - 1)])
            if self.tighten:
                pair = (i > 0) & (j > 0)
                a, b = i[pair] - 1, j[pair] - 1
                never = shop.end(windows.earliest[a], s[pair], b) > latest_end(windows.latest[b])
                model.rows("never", terms=[(1, y[pair][never])], upper=0)
        take_once(model, [x[1:]], shop.required)
        return model.model()

    def decode(self, instance: Instance, values: Mapping[str, float]) -> list[int]:
        before = chosen(values, "y")
        sequence: list[int] = []
        # Insertion finds a path along y even where the printed model lets y hold a cycle.
        for (order,) in chosen(values, "x"):
            later = (at for at, other in enumerate(sequence) if (order, other) in before)
            sequence.insert(next(later, len(sequence)), order)
        return [order - 1 for order in sequence if order]

    def nonzeros(self, instance: Instance) -> int:
        return 21 * (len(instance.orders) + 1) ** 2

    def narrowing(self, instance: Instance) -> str | None:
        durations, types, setups = instance.durations, instance.order_types, instance.setups
        if self.literal and durations.max() > instance.capacity:
            return "row 14 fails for an order longer than the capacity"
        if self.literal and (
            (setups[instance.initial_type, types] + durations).min() > instance.capacity
        ):
            return "row 10 forces an order, and none fits"
        if self.literal and instance.profits.min() < 0:
            return "row 10 forces an order, even at a loss"
        targets = np.unique(types)
        sources = np.union1d(targets, [instance.initial_type])
        direct = setups[np.ix_(sources, targets)]
        for via in targets:
            detour = (
                setups[sources, via][:, None] + durations[types == via].min() + setups[via, targets]
            )
            if np.any(direct > detour):
                return "row 12 assumes the triangle inequality, which the setups break"
        return None


def _keep_dates(
    model: ModelBuilder, shop: Shop, windows: Windows, x: Index, t: Index, less_setup: list[Term]
) -> None:
    """`less_setup` takes off, in each order's row, the setup that comes directly before it."""
    orders, possible = np.arange(1, len(x) + 1), windows.possible & ~shop.hopeless()
    duration = np.where(possible, shop.duration, 0)
    first = np.where(possible, np.maximum(windows.earliest - duration, shop.release), 1)
    last = np.where(possible, windows.latest - duration, 0)
    model.rows("release", orders, terms=[(1, t), (-first, x)], lower=0)
    model.rows("deadline", orders, terms=[(1, t), (-last, x)], upper=0)
    if shop.needs_lot:
        model.rows(
            "lot",
            orders,
            terms=[(1, t), (-np.where(possible, shop.release, 0), x), *less_setup],
            lower=0,
        )
    costly = possible & (shop.due < windows.latest)
    late = model.columns("late", orders[costly], objective=-shop.late_cost[costly])
    model.rows(
        "due",
        orders[costly],
        terms=[(1, t[costly]), ((duration - shop.due)[costly], x[costly]), (-1, late)],
        upper=0,
    )


def _keep_one_chain(
    model: ModelBuilder,
    instant: NDArray[np.bool_],
    i: Index,
    j: Index,
    x: Index,
    y: Index,
    z: Index,
) -> None:
    """With waiting or instant orders, start times do not show who follows whom.

    Degrees forbid branches, and ranks forbid cycles.
    """
    orders, count = np.arange(len(x)), instant.sum()
    model.rows("leave", orders, terms=[(1, z, i), (-1, x)], upper=0)
    model.rows("enter", orders, terms=[(1, z, j), (-1, x)], upper=0)
    rank = np.zeros_like(x)
    rank[instant] = model.columns("rank", orders[instant], upper=count - 1)
    pair = instant[i] & instant[j]
    terms = [(1, rank[i[pair]]), (-1, rank[j[pair]]), (count, y[pair])]
    model.rows("acyclic", i[pair], j[pair], terms=terms, upper=count - 1)
