"""`arc` for dates and several testers. Arcs carry delays, so no row needs a large constant."""

from functools import partial

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.formulations.testers import (
    INSTANT_SHARE,
    enter_types,
    on_tester,
    take_once,
    tester_groups,
)
from icftosp.milp.builder import ModelBuilder, Term
from icftosp.milp.model import Model
from icftosp.problem.schedule import Sequences, latest_end
from icftosp.problem.shop import EVERY_ORDER, Shop
from icftosp.problem.windows import Windows


def timed_model(shop: Shop, *, tighten: bool) -> Model:
    model = ModelBuilder(maximize=True)
    groups = tester_groups(shop, merged=tighten)
    accepting = [_paths(model, shop, group, tighten) for group in groups]
    take_once(model, accepting, shop.required)
    return model.model()


def in_allowed_order(shop: Shop, sequences: Sequences) -> Sequences:
    """With neighbours swapped until none uses an arc that the tightened model leaves out."""
    goes_first = _goes_first(shop)
    swapped = [list(sequence) for sequence in sequences]
    for sequence in swapped:
        while True:
            wrong = np.flatnonzero(goes_first[sequence[1:], sequence[:-1]])
            if not wrong.size:
                break
            pair = slice(wrong[0], wrong[0] + 2)
            sequence[pair] = reversed(sequence[pair])
    return swapped


def _goes_first(shop: Shop) -> Flags:
    """`[i, j]` says that the two are of one type, and as neighbours lose nothing if i is first."""

    def no_more(values: Floats) -> Flags:
        return values[:, None] <= values

    rank = np.argsort(np.lexsort((shop.duration, shop.due, shop.deadline, shop.release)))
    ranked_first: Flags = np.equal.outer(shop.kind, shop.kind) & np.less.outer(rank, rank)
    earlier_dates = no_more(shop.release) & no_more(shop.deadline)
    more_urgent = no_more(shop.duration) & no_more(shop.due) & no_more(-shop.late_cost)
    never_late = shop.due >= shop.deadline
    return ranked_first & earlier_dates & (more_urgent | never_late)


class _Arcs:
    """The arcs that the windows allow. Tail `i` = 0 is the initial state; head `j` is order j + 1.

    An inner arc joins two orders, whose positions in the shop are `tail` and `head`.
    """

    def __init__(self, shop: Shop, tester: int, windows: Windows, tighten: bool) -> None:
        free_from = np.append(0, windows.earliest)
        setup = shop.setup[np.ix_(np.append(shop.initial[tester], shop.kind), shop.kind)]
        soonest = shop.end(free_from[:, None], setup, EVERY_ORDER)
        allowed = windows.possible & (soonest <= latest_end(windows.latest))
        np.fill_diagonal(allowed[1:], False)
        if tighten:
            allowed[1:] &= ~_goes_first(shop).T
        self.i, self.j = np.nonzero(allowed)
        self.inner = self.i > 0
        self.tail = self.i[self.inner] - 1
        self.head = self.j[self.inner]

        self.free_from = free_from[self.i]
        self.free_by = shop.latest_free(windows.latest[self.j], setup[allowed], self.j)
        self.step = setup[allowed] + shop.duration[self.j]
        self.soonest_end = soonest[allowed]


def _paths(model: ModelBuilder, shop: Shop, group: list[int], tighten: bool) -> Indices:
    """A path for each of these like testers. Returns the columns that accept their orders."""
    tester = group[0]
    own = partial(on_tester, tester=tester)
    windows = Windows.of(shop, tester) if tighten else Windows.as_given(shop, tester)
    orders = np.arange(1, len(shop.kind) + 1)
    possible = windows.possible
    earliest = np.where(possible, windows.earliest, 0)
    leeway = np.where(possible, np.maximum(windows.latest - earliest, 0), 0)
    horizon = windows.latest[possible].max(initial=0)
    arcs = _Arcs(shop, tester, windows, tighten)
    j = arcs.j
    inner = arcs.inner
    tail = arcs.tail
    head = arcs.head
    room = np.clip(arcs.free_by[inner] - earliest[tail], 0, leeway[tail])

    profit = shop.profit_on(tester)
    x = model.columns(own("x"), orders, upper=possible, integer=True, objective=profit)
    z = model.columns(own("z"), arcs.i, j + 1, upper=1, integer=True)
    last = model.columns(own("last"), orders, upper=1)
    # An order ends at its earliest plus its delay, which leaves along its arc unless it is last.
    delay = model.columns(own("delay"), orders)
    carried = model.columns(own("carried"), tail + 1, head + 1)

    end: list[Term] = [(earliest, x), (1, delay)]
    arcs_out = (1, z[inner], tail)
    carried_out = (1, carried, tail)
    less_arrival: list[Term] = [(-1, carried, head), (-arcs.free_from - arcs.step, z, j)]
    model.rows(own("start"), terms=[(1, z[~inner])], upper=len(group))
    model.rows(own("enter"), orders, terms=[(1, z, j), (-1, x)], lower=0, upper=0)
    model.rows(own("leave"), orders, terms=[arcs_out, (1, last), (-1, x)], lower=0, upper=0)
    model.rows(own("carry"), tail + 1, head + 1, terms=[(1, carried), (-room, z[inner])], upper=0)
    model.rows(own("pass"), orders, terms=[carried_out, (-1, delay)], upper=0)
    model.rows(own("keep"), orders, terms=[carried_out, (leeway, last), (-1, delay)], lower=0)
    model.rows(own("follow"), orders, terms=[*end, *less_arrival], lower=0)
    model.rows(own("ready"), orders, terms=[*end, (-arcs.soonest_end, z, j)], lower=0)
    model.rows(own("capacity"), terms=[(arcs.step, z)], upper=len(group) * horizon)

    costly = possible & (shop.due < windows.latest)
    least_lateness = (earliest - shop.due)[costly]
    late = model.columns(own("late"), orders[costly], objective=-shop.late_cost[costly])
    lateness: list[Term] = [(least_lateness, x[costly]), (1, delay[costly]), (-1, late)]
    model.rows(own("due"), orders[costly], terms=lateness, upper=0)

    # Time cannot rule out a cycle of instant arcs.
    instant = arcs.step[inner] <= INSTANT_SHARE * max(horizon, 1)
    if instant.any():
        count = len(orders)
        a = tail[instant]
        b = head[instant]
        position = model.columns(own("position"), orders, lower=1, upper=count)
        climb = [(1, position[a]), (-1, position[b]), (count, z[inner][instant])]
        model.rows(own("acyclic"), a + 1, b + 1, terms=climb, upper=count - 1)
    if tighten:
        entering = ~inner
        entering[inner] = shop.kind[tail] != shop.kind[head]
        enter_types(model, tester, shop, x, z[entering], shop.kind[j[entering]])
    return x
