"""The paper's MILP, as printed and as mended. Order 0 is the dummy for the initial state."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.formulations.scaled import ScaledFormulation
from icftosp.formulations.testers import INSTANT_SHARE, count_columns, take_once
from icftosp.milp.builder import ModelBuilder, Term, chosen
from icftosp.milp.model import Model
from icftosp.problem.detours import ROUNDING, stepping_stones
from icftosp.problem.instance import Instance
from icftosp.problem.rules import DATE_RULES, unknown_rules
from icftosp.problem.schedule import Sequences, latest_end
from icftosp.problem.shop import EVERY_ORDER, Shop
from icftosp.problem.timing import latest_start
from icftosp.problem.type_graph import capped
from icftosp.problem.windows import Windows


@dataclass(frozen=True, eq=False)
class _Symbols:
    """The paper's columns: x and t by order, and y and z by pair (i, j), whose setup is s."""

    i: Indices
    j: Indices
    s: Floats
    x: Indices
    t: Indices
    y: Indices
    z: Indices


class Paper(ScaledFormulation):
    """Rows 1–14. Unless `literal`, the dummy comes first and odd durations are provided for.

    `tighten` applies to dates: it narrows the start times, and forbids pairs that cannot keep them.
    """

    known_rules = frozenset(
        {"release", "late_cost", "deadline", "setup_needs_lot", "required", "eligibility"}
    )

    def __init__(self, literal: bool = False, tighten: bool = True) -> None:
        self.literal = literal
        self.tighten = tighten

    def why_declined(self, instance: Instance) -> str | None:
        return unknown_rules(instance, () if self.literal else self.known_rules)

    def _scaled_model(self, shop: Shop, rules: frozenset[str]) -> Model:
        model = ModelBuilder(maximize=True)
        symbols = _numbered_rows(model, shop, mended=not self.literal, waits="release" in rules)
        if rules & DATE_RULES:
            windows = Windows.of(shop, 0) if self.tighten else Windows.as_given(shop, 0)
            _keep_dates(model, shop, windows, symbols)
            if self.tighten:
                _forbid_pairs(model, shop, windows, symbols)
        take_once(model, [symbols.x[1:]], shop.required)
        return model.model()

    def decode(self, instance: Instance, values: Mapping[str, float]) -> list[int]:
        before = chosen(values, "y")
        sequence: list[int] = []
        # Insertion finds a path along y even where the printed model lets y hold a cycle.
        for (order,) in chosen(values, "x"):
            later = (at for at, other in enumerate(sequence) if (order, other) in before)
            sequence.insert(next(later, len(sequence)), order)
        return [order - 1 for order in sequence if order]

    def start_values(self, instance: Instance, sequences: Sequences) -> Mapping[str, float]:
        orders = [0, *(order + 1 for order in sequences[0])]
        values = count_columns("x", 0, ([order] for order in orders))
        values += count_columns("y", 0, itertools.combinations(orders, 2))
        values += count_columns("z", 0, itertools.pairwise(orders))
        return values

    def nonzeros(self, instance: Instance) -> int:
        return 21 * (len(instance.orders) + 1) ** 2

    def narrowing(self, instance: Instance) -> str | None:
        shop = Shop.of(instance)
        if self.literal:
            capacity = latest_end(instance.capacity)
            first_ends = shop.end(0, shop.setup[shop.initial[0], shop.kind], EVERY_ORDER)
            if shop.duration.max() > capacity:
                return "row 14 fails for an order longer than the capacity"
            if first_ends.min() > capacity:
                return "row 10 forces an order, and none fits"
            if shop.profit.min() < 0:
                return "row 10 forces an order, even at a loss"
        if stepping_stones(shop, np.ones_like(shop.required), ROUNDING).any():
            return "row 12 assumes the triangle inequality, which the setups break"
        return None


def _numbered_rows(model: ModelBuilder, shop: Shop, *, mended: bool, waits: bool) -> _Symbols:
    """`waits` says that a tester may have to wait for a release, which row 13 would forbid."""
    capacity = shop.capacity[0]
    orders = np.arange(len(shop.kind) + 1)
    kind = np.append(shop.initial[0], shop.kind)
    i, j = np.nonzero(orders[:, None] != orders)
    p = np.append(0, shop.profit)
    d = np.append(0, shop.duration)
    s = shop.setup[kind[i], kind[j]]
    pinned = (orders == 0) & mended
    allowed = np.append(True, shop.eligible[0])
    if mended:
        allowed &= d <= latest_end(capacity)
        d = np.minimum(d, capacity)
        s = capped(s, capacity)
    # Row 12 needs the most: order i may end at the capacity while a rejected j starts at 0.
    # Rows 3 to 7 count binaries, and need 1.
    q = max(1.0, max(capacity, d.max()) + s.max())

    x = model.columns("x", orders, lower=pinned, upper=allowed, integer=True, objective=p)  # (1)
    t = model.columns("t", orders, upper=np.where(pinned, 0, np.inf))
    y = model.columns("y", i, j, upper=~pinned[j], integer=True)
    z = model.columns("z", i, j, upper=1, integer=True)

    a = i[i < j]
    b = j[i < j]
    y_ab = y[i < j]
    y_ba = y[b * (len(orders) - 1) + a]
    either = [(1, y_ab), (1, y_ba)]
    lead = [(1, t[i]), (-1, t[j])]
    model.rows("eq2", terms=[(d, x), (s, z)], upper=capacity)
    model.rows("eq3", a, b, terms=[*either, (-q, x[a]), (-q, x[b])], lower=1 - 2 * q)
    model.rows("eq4", a, b, terms=[*either, (q, x[a]), (q, x[b])], upper=1 + 2 * q)
    model.rows("eq5", a, b, terms=[*either, (-q, x[a]), (-q, x[b])], upper=0)
    model.rows("eq6", a, b, terms=[*either, (q, x[a]), (-q, x[b])], upper=q)
    model.rows("eq7", a, b, terms=[*either, (-q, x[a]), (q, x[b])], upper=q)
    model.rows("eq8", i, j, terms=[(1, y), (-1, z)], lower=0)
    model.rows("eq9", terms=[(1, x), (-1, z)], lower=1, upper=1)
    model.rows("eq10", terms=[(1, z[i == 0])], lower=-np.inf if mended else 1, upper=1)
    model.rows("eq11", orders, terms=[(1, t), (-q, x)], upper=0)
    model.rows("eq12", i, j, terms=[*lead, (q, y)], upper=q - d[i] - s)
    if not waits:
        model.rows("eq13", i, j, terms=[*lead, (-q, y), (-q, z)], lower=-2 * q - d[i] - s)
    model.rows("eq14", orders, terms=[(1, t)], upper=capacity - d)

    symbols = _Symbols(i, j, s, x, t, y, z)
    instant = (orders > 0) & (d <= INSTANT_SHARE * q)
    if mended and (waits or instant.any()):
        _keep_one_chain(model, instant, symbols)
    return symbols


def _keep_one_chain(model: ModelBuilder, instant: Flags, symbols: _Symbols) -> None:
    """With waiting or instant orders, start times do not show who follows whom.

    Degrees forbid branches, and ranks forbid cycles.
    """
    orders = np.arange(len(instant))
    model.rows("leave", orders, terms=[(1, symbols.z, symbols.i), (-1, symbols.x)], upper=0)
    model.rows("enter", orders, terms=[(1, symbols.z, symbols.j), (-1, symbols.x)], upper=0)

    count = instant.sum()
    rank = np.zeros_like(orders)
    rank[instant] = model.columns("rank", orders[instant], upper=count - 1)
    pair = instant[symbols.i] & instant[symbols.j]
    a = symbols.i[pair]
    b = symbols.j[pair]
    climb = [(1, rank[a]), (-1, rank[b]), (count, symbols.y[pair])]
    model.rows("acyclic", a, b, terms=climb, upper=count - 1)


def _keep_dates(model: ModelBuilder, shop: Shop, windows: Windows, symbols: _Symbols) -> None:
    x = symbols.x[1:]
    t = symbols.t[1:]
    orders = np.arange(1, len(x) + 1)
    possible = windows.possible & ~shop.hopeless()
    first = np.maximum(latest_start(windows.earliest, shop.duration), shop.release)
    last = latest_start(windows.latest, shop.duration)
    # An order that is not possible must start between 1 and 0, which rejects it.
    model.rows("release", orders, terms=[(1, t), (-np.where(possible, first, 1), x)], lower=0)
    model.rows("deadline", orders, terms=[(1, t), (-np.where(possible, last, 0), x)], upper=0)

    if shop.needs_lot:
        real = symbols.j > 0
        less_release = (-np.where(possible, shop.release, 0), x)
        less_setup = (-symbols.s[real], symbols.z[real], symbols.j[real] - 1)
        model.rows("lot", orders, terms=[(1, t), less_release, less_setup], lower=0)

    costly = possible & (shop.due < windows.latest)
    on_time = latest_start(shop.due, shop.duration)[costly]
    late = model.columns("late", orders[costly], objective=-shop.late_cost[costly])
    lateness: list[Term] = [(1, t[costly]), (-on_time, x[costly]), (-1, late)]
    model.rows("due", orders[costly], terms=lateness, upper=0)


def _forbid_pairs(model: ModelBuilder, shop: Shop, windows: Windows, symbols: _Symbols) -> None:
    """No order comes before one that could then not end within its window."""
    pair = (symbols.i > 0) & (symbols.j > 0)
    a = symbols.i[pair] - 1
    b = symbols.j[pair] - 1
    soonest = shop.end(windows.earliest[a], symbols.s[pair], b)
    never = soonest > latest_end(windows.latest[b])
    model.rows("never", terms=[(1, symbols.y[pair][never])], upper=0)
