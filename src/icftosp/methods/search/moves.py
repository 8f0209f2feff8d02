"""The ways to disturb a plan. Each may break limits; mending.py then restores them and fills the gaps."""

from random import random

import numpy as np

from icftosp.methods.search.compiling import compiled
from icftosp.methods.search.lanes import below, cut, finish, paste, position_of, touch
from icftosp.methods.search.picking import (
    contemporaries,
    could_join,
    offer_around,
    pick_seed,
    related,
)
from icftosp.methods.search.state import NOWHERE, State

_LONGEST_STRING = 7


@compiled
def disturb(state: State) -> None:
    """The shares here and in the other files were tuned on dated, undated, small and large books together."""
    seed = pick_seed(state, random() < 0.8)
    if state.orders[seed].tester == NOWHERE:
        _force_in(state, seed)
    elif random() < 0.27:
        _shift(state, seed)
    else:
        other = related(state, seed)
        _cut_around(state, seed)
        if state.orders[other].tester != NOWHERE and random() < (
            0.7 if len(state.testers) > 1 else 0.5
        ):
            _cut_around(state, other)
    if (
        random() < 0.04
    ):  # or a tester with room, but with no related order, would never be offered one
        touch(state, below(len(state.testers)))


@compiled
def _batch(state: State, tester: int, position: int) -> tuple[int, int]:
    """The first and last slot of the unbroken run of one type around this one."""
    slots, orders = state.slots[tester], state.orders
    kind, first, last = orders[slots[position].order].kind, position, position
    while first > 1 and orders[slots[first - 1].order].kind == kind:
        first -= 1
    while last < state.testers[tester].size and orders[slots[last + 1].order].kind == kind:
        last += 1
    return first, last


@compiled
def _cut_around(state: State, seed: int) -> None:
    """Takes out the seed's batch, or a short string of orders with the seed in it."""
    tester, position = state.orders[seed].tester, position_of(state, seed)
    first, last = _batch(state, tester, position)
    size = state.testers[tester].size
    if first == last or random() > 0.15:
        # Dates keep batches short, and it pays to rebuild a few of them together.
        count = min(1 + below(_LONGEST_STRING + 2 * (last - first) * state.totals[0].dated), size)
        first = min(max(position - below(count), 1), size - count + 1)
        last = first + count - 1
    offer_around(state, tester, seed)
    for beside in (first - 1, last + 1):
        if (
            1 <= beside <= size
            and state.orders[state.slots[tester, beside].order].kind != state.orders[seed].kind
        ):
            offer_around(state, tester, state.slots[tester, beside].order)
    cut(state, tester, first, last - first + 1)


@compiled
def _force_in(state: State, seed: int) -> None:
    """Inserts a rejected order, perhaps with others of its type as a batch, whether or not there is room."""
    own, floor = state.orders[seed], len(state.testers)
    tester = state.orders[related(state, seed)].tester
    if tester == NOWHERE or not state.eligible[seed, tester] or random() < 0.15:
        tester = below(floor)
        for _ in range(floor):
            if not state.eligible[seed, tester]:
                tester = (tester + 1) % floor
    if not state.eligible[seed, tester]:
        return
    state.spare[0], count = seed, 1
    if random() < 0.4:
        least_rate = state.totals[0].time_price * (1 + 0.3 * random())
        first, last = contemporaries(state, own.kind, own.release)
        for index in range(first, last):
            number = state.by_kind[index]
            if (
                number != seed
                and state.orders[number].rate >= least_rate
                and could_join(state, number, seed, tester)
            ):
                state.spare[count] = number
                count += 1
    offer_around(state, tester, seed)
    _paste_well(state, tester, count, NOWHERE)


@compiled
def _paste_well(state: State, tester: int, count: int, but_after: int) -> None:
    """Inserts and shields the first spare orders where they add little setup time and about keep their dates."""
    slots, size, orders = state.slots[tester], state.testers[tester].size, state.orders
    head, tail = orders[state.spare[0]], orders[state.spare[count - 1]]
    found, least, clock, kind = 0, np.inf, 0.0, slots[0].kind
    for after in range(size + 1):
        added = state.setup_into[head.kind, kind]
        end = finish(clock, added, head.release, head.duration, state.totals[0].needs_lot)
        misfit = end - clock - added - head.duration + max(end - min(head.deadline, head.due), 0.0)
        if after < size:
            following = orders[slots[after + 1].order]
            setup = state.setup[kind, following.kind]
            added += state.setup[tail.kind, following.kind] - setup
            clock, kind = (
                finish(
                    clock, setup, following.release, following.duration, state.totals[0].needs_lot
                ),
                following.kind,
            )
        cost = added + 0.12 * misfit
        if cost < least and after != but_after and random() > 0.12:
            found, least = after, cost
    for index in range(count):
        orders[state.spare[index]].shielded = state.totals[0].move
    paste(state, tester, found, 0, count)


@compiled
def _lift(state: State, tester: int, first: int, last: int, target: int, into: int) -> int:
    """Cuts these slots, and copies the orders that the target may run to `state.spare`. Returns how many those are."""
    count = 0
    for position in range(first, last + 1):
        if state.eligible[state.slots[tester, position].order, target]:
            state.spare[into + count] = state.slots[tester, position].order
            count += 1
    cut(state, tester, first, last - first + 1)
    return count


@compiled
def _shift(state: State, seed: int) -> None:
    """Rearranges whole batches: the seed's, and that of a related order."""
    other = related(state, seed)
    tester, target = state.orders[seed].tester, state.orders[other].tester
    if target == NOWHERE or not state.eligible[seed, target]:
        other, target = seed, tester
    offer_around(state, tester, seed)
    if random() < 0.7:
        _relocate(state, seed, target if random() < 0.9 else below(len(state.testers)))
        return
    own, others = (
        _batch(state, tester, position_of(state, seed)),
        _batch(state, target, position_of(state, other)),
    )
    if target != tester:
        _trade(state, tester, own, target, others)
    elif own[0] != others[0]:
        _reorder(
            state,
            tester,
            own if own[0] < others[0] else others,
            others if own[0] < others[0] else own,
        )


@compiled
def _relocate(state: State, seed: int, target: int) -> None:
    """Moves the seed's batch, a part of it, or it and the next ones, to a good place on the target."""
    tester, position = state.orders[seed].tester, position_of(state, seed)
    first, last = _batch(state, tester, position)
    if random() < 0.3:
        first, last = (first, position) if random() < 0.5 else (position, last)
    while last < state.testers[tester].size and random() < 0.4:
        last = _batch(state, tester, last + 1)[1]
    count = _lift(state, tester, first, last, target, 0)
    if count:
        _paste_well(state, target, count, first - 1 if target == tester else NOWHERE)


@compiled
def _trade(
    state: State, tester: int, own: tuple[int, int], target: int, others: tuple[int, int]
) -> None:
    """Two testers swap these batches, or all that follows the one for the other and all that follows it."""
    (first, last), (other_first, other_last) = own, others
    if random() < 0.5:
        first, last, other_last = last + 1, state.testers[tester].size, state.testers[target].size
    count = _lift(state, tester, first, last, target, 0)
    other_count = _lift(state, target, other_first, other_last, tester, count)
    paste(state, target, other_first - 1, 0, count)
    paste(state, tester, first - 1, count, other_count)


@compiled
def _reorder(state: State, tester: int, early: tuple[int, int], late: tuple[int, int]) -> None:
    """Swaps two batches of one tester, or makes them neighbours by reversing a stretch."""
    if random() < 0.5:
        late_count = _lift(state, tester, late[0], late[1], tester, 0)
        count = _lift(state, tester, early[0], early[1], tester, late_count)
        paste(state, tester, late[0] - 1 - count, late_count, count)
        paste(state, tester, early[0] - 1, 0, late_count)
        return
    first, last = (early[1] + 1, late[1]) if random() < 0.5 else (early[0], late[0] - 1)
    count = _lift(state, tester, first, last, tester, 0)
    for index in range(count // 2):
        state.spare[index], state.spare[count - 1 - index] = (
            state.spare[count - 1 - index],
            state.spare[index],
        )
    paste(state, tester, first - 1, 0, count)
