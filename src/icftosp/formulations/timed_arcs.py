"""`arc` for dates and several testers. Each arc carries its order's delay, so no row needs a large constant."""

from functools import partial

import numpy as np

from icftosp.formulations.testers import enter_types, on_tester, take_once, tester_groups
from icftosp.milp.builder import Index, ModelBuilder, Term
from icftosp.milp.model import Model
from icftosp.problem.schedule import Sequences, latest_end
from icftosp.problem.shop import Flags, Floats, Shop
from icftosp.problem.windows import Windows


def timed_model(shop: Shop, *, tighten: bool) -> Model:
    model = ModelBuilder(maximize=True)
    accepting = [
        _paths(model, shop, group, tighten) for group in tester_groups(shop, merged=tighten)
    ]
    take_once(model, accepting, shop.required)
    return model.model()


def in_allowed_order(shop: Shop, sequences: Sequences) -> Sequences:
    """With neighbours swapped until none uses an arc that the tightened model leaves out."""
    first, swapped = _goes_first(shop), [list(sequence) for sequence in sequences]
    for sequence in swapped:
        while (wrong := np.flatnonzero(first[sequence[1:], sequence[:-1]])).size:
            pair = slice(wrong[0], wrong[0] + 2)
            sequence[pair] = reversed(sequence[pair])
    return swapped


def _goes_first(shop: Shop) -> Flags:
    """`[i, j]` says that the two are of one type, and that as neighbours they lose nothing if i runs first."""

    def no_more(values: Floats) -> Flags:
        return values[:, None] <= values

    rank = np.argsort(np.lexsort((shop.duration, shop.due, shop.deadline, shop.release)))
    more_urgent = no_more(shop.duration) & no_more(shop.due) & no_more(-shop.late_cost)
    alike: Flags = np.equal.outer(shop.kind, shop.kind) & np.less.outer(rank, rank)
    return (
        alike
        & no_more(shop.release)
        & no_more(shop.deadline)
        & (more_urgent | (shop.due >= shop.deadline))
    )


def _paths(model: ModelBuilder, shop: Shop, group: list[int], tighten: bool) -> Index:
    """A path for each of these like testers. Returns the columns that accept their orders."""
    own, count = partial(on_tester, tester=group[0]), len(shop.kind)
    windows = (Windows.of if tighten else Windows.as_given)(shop, group[0])
    possible, orders = windows.possible, np.arange(1, count + 1)
    earliest = np.where(possible, windows.earliest, 0)
    leeway = np.where(possible, np.maximum(windows.latest - earliest, 0), 0)

    # Tail 0 is the initial state, and head j is order j + 1.
    free_from = np.append(0, windows.earliest)
    setup = shop.setup[np.ix_(np.append(shop.initial[group[0]], shop.kind), shop.kind)]
    soonest = shop.end(free_from[:, None], setup, slice(None))
    allowed = possible & (soonest <= latest_end(windows.latest))
    allowed[1:] &= ~(np.eye(count, dtype=bool) | (_goes_first(shop).T & tighten))
    i, j = np.nonzero(allowed)
    inner, step = i > 0, setup[i, j] + shop.duration[j]
    tail, head = i[inner] - 1, j[inner]
    room = np.clip(windows.latest[head] - step[inner] - earliest[tail], 0, leeway[tail])

    x = model.columns(own("x"), orders, upper=possible, integer=True, objective=shop.profit)
    z = model.columns(own("z"), i, j + 1, upper=1, integer=True)
    last = model.columns(own("last"), orders, upper=1)
    # An order ends at its earliest plus its delay, which leaves it along its arc, or stays if it is the last.
    delay = model.columns(own("delay"), orders)
    carried = model.columns(own("carried"), tail + 1, head + 1)

    model.rows(own("start"), terms=[(1, z[~inner])], upper=len(group))
    model.rows(own("enter"), orders, terms=[(1, z, j), (-1, x)], lower=0, upper=0)
    model.rows(
        own("leave"), orders, terms=[(1, z[inner], tail), (1, last), (-1, x)], lower=0, upper=0
    )
    model.rows(own("carry"), tail + 1, head + 1, terms=[(1, carried), (-room, z[inner])], upper=0)
    model.rows(own("pass"), orders, terms=[(1, carried, tail), (-1, delay)], upper=0)
    model.rows(
        own("keep"), orders, terms=[(1, carried, tail), (leeway, last), (-1, delay)], lower=0
    )
    end: list[Term] = [(earliest, x), (1, delay)]
    model.rows(
        own("follow"),
        orders,
        terms=[*end, (-1, carried, head), (-free_from[i] - step, z, j)],
        lower=0,
    )
    model.rows(own("ready"), orders, terms=[*end, (-soonest[i, j], z, j)], lower=0)
    horizon = windows.latest[possible].max(initial=0)
    model.rows(own("capacity"), terms=[(step, z)], upper=len(group) * horizon)

    costly = possible & (shop.due < windows.latest)
    late = model.columns(own("late"), orders[costly], objective=-shop.late_cost[costly])
    lateness: list[Term] = [
        ((earliest - shop.due)[costly], x[costly]),
        (1, delay[costly]),
        (-1, late),
    ]
    model.rows(own("due"), orders[costly], terms=lateness, upper=0)

    # Time cannot rule out a cycle that takes less than the integrality tolerance buys.
    instant = step[inner] <= 1e-4 * max(horizon, 1)
    if instant.any():
        position = model.columns(own("position"), orders, lower=1, upper=count)
        a, b = tail[instant], head[instant]
        terms = [(1, position[a]), (-1, position[b]), (count, z[inner][instant])]
        model.rows(own("acyclic"), a + 1, b + 1, terms=terms, upper=count - 1)
    if tighten:
        entering = np.append(-1, shop.kind)[i] != shop.kind[j]
        enter_types(model, group[0], shop, x, z[entering], shop.kind[j[entering]])
    return x
