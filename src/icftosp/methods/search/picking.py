"""Picks the orders that a move works on, and the rejected ones that may fill its gaps."""

from random import random

from icftosp.methods.compiling import compiled
from icftosp.methods.search.lanes import offer
from icftosp.methods.search.state import NOWHERE, State


@compiled
def below(count: int) -> int:
    return int(random() * count)


@compiled
def heads() -> bool:
    return random() < 1 / 2


@compiled
def pick_seed(state: State) -> int:
    """The order that a move starts from: a missing required one, an accepted or a rejected one."""
    accepted = random() < state.parameters.accepted_seed_chance
    if state.totals.missing and random() < state.parameters.missing_seed_chance:
        return _missing_order(state)
    return _order_in_focus(state, accepted)


@compiled
def _missing_order(state: State) -> int:
    count = len(state.orders)
    number = below(count)
    for _ in range(count):
        order = state.orders[number]
        if order.required and order.tester == NOWHERE:
            break
        number = (number + 1) % count
    return number


@compiled
def _order_in_focus(state: State, accepted: bool) -> int:
    """If possible a random accepted order, or else a good rejected one."""
    focus_start = len(state.orders) + state.totals.focus
    found = NOWHERE
    number = NOWHERE
    for _ in range(state.parameters.sample):
        number = state.by_kind[focus_start + below(state.totals.focus_size)]
        order = state.orders[number]
        if (order.tester != NOWHERE) != accepted:
            continue
        if found == NOWHERE or order.rate > state.orders[found].rate:
            found = number
        if accepted or random() < state.parameters.settle_chance:
            break
    return number if found == NOWHERE else found


@compiled
def _orders_of_type(state: State, kind: int) -> int:
    return int(state.kind_starts[kind + 1] - state.kind_starts[kind])


@compiled
def _near_type(state: State, kind: int) -> int:
    """The type itself, if it has several orders, or one that is quick to reach."""
    if _orders_of_type(state, kind) > 1 and random() < state.parameters.own_type_chance:
        return kind
    rank = int(random() ** 2 * state.near.shape[1])  # the square favours the nearest
    return int(state.near[kind, rank])


@compiled
def related(state: State, seed: int) -> int:
    """An order of a near type: if possible accepted, on another tester, with overlapping dates."""
    order = state.orders[seed]
    found = below(len(state.orders))
    if random() < state.parameters.unrelated_chance:
        return found
    for _ in range(state.parameters.related_tries):
        first, last = contemporaries(state, _near_type(state, order.kind), order.release)
        number = state.by_kind[first + below(last - first)]
        tester = state.orders[number].tester
        if tester == NOWHERE or number == seed:
            continue
        found = number
        if not _overlap(state, number, seed):
            continue
        elsewhere = len(state.testers) == 1 or tester != order.tester
        if elsewhere or random() < state.parameters.same_tester_chance:
            break
    return found


@compiled
def contemporaries(state: State, kind: int, release: float) -> tuple[int, int]:
    """A stretch of `by_kind`: some of the type's orders, with releases around this one."""
    sample = state.parameters.sample
    first = state.kind_starts[kind]
    last = state.kind_starts[kind + 1]
    if last - first <= sample:
        return first, last
    low = first
    high = last
    while high - low > 1:
        # A random pivot spreads the stretches over orders with one release.
        middle = low + 1 + below(high - low - 1)
        other = state.orders[state.by_kind[middle]].release
        if other <= release:
            low = middle
        if other >= release:
            high = middle
    start = min(max(low - sample // 2, first), last - sample)
    return start, start + sample


@compiled
def offer_around(state: State, tester: int, seed: int) -> None:
    """Pools the rejected orders that might suit a gap beside the seed."""
    order = state.orders[seed]
    of_its_type = _orders_of_type(state, order.kind)
    any_kind = len(state.setup)
    for turn in range(state.parameters.types_offered):
        kind = _near_type(state, order.kind) if turn else order.kind
        if turn == 1 and state.totals.dated and random() * of_its_type < 1:
            kind = any_kind  # where types have few orders, a near date says more than a near type
        elif turn > 1 and kind == order.kind and of_its_type <= state.parameters.sample:
            continue  # all of them have been offered
        first, last = contemporaries(state, kind, order.release)
        for index in range(first, last):
            if could_join(state, state.by_kind[index], seed, tester):
                offer(state, state.by_kind[index])


@compiled
def could_join(state: State, number: int, other: int, tester: int) -> bool:
    """Whether the order is rejected, and could run on this tester at about the other's time."""
    if state.orders[number].tester != NOWHERE or not state.eligible[number, tester]:
        return False
    return _overlap(state, number, other)


@compiled
def _overlap(state: State, number: int, other: int) -> bool:
    a = state.orders[number]
    b = state.orders[other]
    return bool(a.release <= b.deadline and b.release <= a.deadline)
