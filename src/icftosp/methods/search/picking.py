"""Picks the orders that a move works on, and the rejected ones that may fill its gaps."""

from random import random

from icftosp.methods.search.compiling import compiled
from icftosp.methods.search.lanes import below, offer
from icftosp.methods.search.state import NOWHERE, State

_SAMPLE = 32
"""How many orders of one type, or of the whole book, are looked at in one go."""
_TYPES_OFFERED = 5


@compiled
def pick_seed(state: State, accepted: bool) -> int:
    """A random order that is accepted, or else a good one that is not. A required one that is missing comes first."""
    count = len(state.orders)
    if state.totals[0].missing and random() < 0.5:
        first = below(count)
        for step in range(count):
            order = state.orders[(first + step) % count]
            if order.required and order.tester == NOWHERE:
                return (first + step) % count
    found, matches, totals = NOWHERE, 0, state.totals[0]
    for _ in range(_SAMPLE):
        other = state.by_kind[count + totals.focus + below(totals.focus_size)]
        if (state.orders[other].tester != NOWHERE) == accepted:
            if not matches or state.orders[other].rate > state.orders[found].rate:
                found = other
            matches += 1
            if accepted or random() < 0.4:
                break
    return found if matches else other


@compiled
def _near_type(state: State, kind: int) -> int:
    """The type itself, if it has several orders, or one that is quick to reach."""
    if state.kind_starts[kind + 1] - state.kind_starts[kind] > 1 and random() < 0.5:
        return kind
    return int(state.near[kind, int(random() ** 2 * state.near.shape[1])])


@compiled
def related(state: State, seed: int) -> int:
    """An order of a near type: if possible an accepted one, on another tester, whose dates overlap the seed's."""
    own, found = state.orders[seed], below(len(state.orders))
    if random() < 0.1:
        return found
    for _ in range(8):
        first, last = contemporaries(state, _near_type(state, own.kind), own.release)
        number = state.by_kind[first + below(last - first)]
        if state.orders[number].tester != NOWHERE and number != seed:
            found = number
            elsewhere = len(state.testers) == 1 or state.orders[number].tester != own.tester
            if _overlap(state, number, seed) and (elsewhere or random() < 0.3):
                break
    return found


@compiled
def contemporaries(state: State, kind: int, release: float) -> tuple[int, int]:
    """A stretch of `by_kind`: some of the type's orders, with releases around this one."""
    first, last = state.kind_starts[kind], state.kind_starts[kind + 1]
    if last - first <= _SAMPLE:
        return first, last
    low, high = first, last  # a random pivot spreads the stretches over orders with one release
    while high - low > 1:
        middle = low + 1 + below(high - low - 1)
        other = state.orders[state.by_kind[middle]].release
        if other == release:
            low = high = middle
        elif other < release:
            low = middle
        else:
            high = middle
    low = min(max(low - _SAMPLE // 2, first), last - _SAMPLE)
    return low, low + _SAMPLE


@compiled
def offer_around(state: State, tester: int, seed: int) -> None:
    """Pools the rejected orders that might suit a gap beside the seed."""
    own = state.orders[seed]
    of_its_type = state.kind_starts[own.kind + 1] - state.kind_starts[own.kind]
    for turn in range(_TYPES_OFFERED):
        kind = _near_type(state, own.kind) if turn else own.kind
        if turn == 1 and state.totals[0].dated and random() * of_its_type < 1:
            kind = len(
                state.setup
            )  # where types have few orders, a near date says more than a near type
        elif turn > 1 and kind == own.kind and of_its_type <= _SAMPLE:
            continue
        first, last = contemporaries(state, kind, own.release)
        for index in range(first, last):
            if could_join(state, state.by_kind[index], seed, tester):
                offer(state, state.by_kind[index])


@compiled
def could_join(state: State, order: int, other: int, tester: int) -> bool:
    """Whether the order is rejected, and could run on this tester at about the other's time."""
    return bool(
        state.orders[order].tester == NOWHERE
        and state.eligible[order, tester]
        and _overlap(state, order, other)
    )


@compiled
def _overlap(state: State, order: int, other: int) -> bool:
    a, b = state.orders[order], state.orders[other]
    return bool(a.release <= b.deadline and b.release <= a.deadline)
