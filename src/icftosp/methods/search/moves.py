"""The ways to disturb a plan. Each may break limits, which mending.py then restores."""

from random import random

import numpy as np

from icftosp.methods.compiling import compiled, inlined
from icftosp.methods.search.lanes import batch_around, cut, kind_at, paste, position_of, touch
from icftosp.methods.search.picking import (
    below,
    contemporaries,
    could_join,
    heads,
    offer_around,
    pick_seed,
    related,
)
from icftosp.methods.search.state import NOWHERE, State
from icftosp.methods.search.timing import finish

Stretch = tuple[int, int]
"""A first and a last slot."""


@compiled
def disturb(state: State) -> None:
    seed = pick_seed(state)
    if state.orders[seed].tester == NOWHERE:
        _force_in(state, seed)
    elif random() < state.parameters.shift_chance:
        _shift(state, seed)
    else:
        _take_out(state, seed)
    # A tester with room, but with no related order, would otherwise never be offered one.
    if random() < state.parameters.extra_tester_chance:
        touch(state, below(len(state.testers)))


@inlined
def _take_out(state: State, seed: int) -> None:
    """Takes out orders around the seed, and perhaps around a related order."""
    other = related(state, seed)
    _cut_around(state, seed)
    chance = state.parameters.second_cut_chance
    if len(state.testers) == 1:
        chance = state.parameters.lone_second_cut_chance
    if state.orders[other].tester != NOWHERE and random() < chance:
        _cut_around(state, other)


@compiled
def _cut_around(state: State, seed: int) -> None:
    """Takes out the seed's batch, or a short string of orders with the seed in it."""
    tester = state.orders[seed].tester
    size = state.testers[tester].size
    position = position_of(state, seed)
    first, last = batch_around(state, tester, position)
    if first == last or random() > state.parameters.batch_cut_chance:
        longest = state.parameters.longest_string
        if state.totals.dated:  # dates keep batches short, and it pays to rebuild a few together
            longest += 2 * (last - first)
        count = min(1 + below(longest), size)
        first = min(max(position - below(count), 1), size - count + 1)
        last = first + count - 1
    offer_around(state, tester, seed)
    for beside in (first - 1, last + 1):
        if 1 <= beside <= size and kind_at(state, tester, beside) != state.orders[seed].kind:
            offer_around(state, tester, state.slots[tester, beside].order)
    cut(state, tester, first, last - first + 1)


@compiled
def _force_in(state: State, seed: int) -> None:
    """Inserts a rejected order, perhaps with others of its type, whether or not there is room."""
    tester = _tester_for(state, seed)
    if not state.eligible[seed, tester]:
        return
    state.spare[0] = seed
    count = 1
    if random() < state.parameters.company_chance:
        order = state.orders[seed]
        least_rate = state.totals.time_price * (1 + state.parameters.company_noise * random())
        first, last = contemporaries(state, order.kind, order.release)
        for index in range(first, last):
            number = state.by_kind[index]
            pays = state.orders[number].rate >= least_rate
            if number != seed and pays and could_join(state, number, seed, tester):
                state.spare[count] = number
                count += 1
    offer_around(state, tester, seed)
    _paste_well(state, tester, count, NOWHERE)


@compiled
def _tester_for(state: State, seed: int) -> int:
    """That of a related order, or else a random one. It may run the seed if any tester may."""
    tester: int = state.orders[related(state, seed)].tester
    suits = tester != NOWHERE and state.eligible[seed, tester]
    if suits and random() >= state.parameters.random_tester_chance:
        return tester
    tester_count = len(state.testers)
    tester = below(tester_count)
    for _ in range(tester_count):
        if state.eligible[seed, tester]:
            break
        tester = (tester + 1) % tester_count
    return tester


@compiled
def _paste_well(state: State, tester: int, count: int, but_after: int) -> None:
    """Inserts and shields the first spare orders, where they suit the setups and dates."""
    slots = state.slots[tester]
    size = state.testers[tester].size
    needs_lot = state.totals.needs_lot
    dates = state.dates[state.testers[tester].calendar]
    head = state.orders[state.spare[0]]
    head_dates = dates[state.spare[0]]
    tail = state.orders[state.spare[count - 1]]
    found = 0
    least = np.inf
    clock = 0.0  # the slots' own times may be stale
    kind = slots[0].kind
    for after in range(size + 1):
        added = state.setup_into[head.kind, kind]
        end = finish(clock, added, head_dates.release, head.duration, needs_lot)
        waiting = end - clock - added - head.duration
        lateness = max(end - min(head_dates.deadline, head_dates.due), 0.0)
        if after < size:
            following = state.orders[slots[after + 1].order]
            setup = state.setup[kind, following.kind]
            added += state.setup[tail.kind, following.kind] - setup
            release = dates[slots[after + 1].order].release
            clock = finish(clock, setup, release, following.duration, needs_lot)
            kind = following.kind
        cost = added + state.parameters.misfit_weight * (waiting + lateness)
        if cost < least and after != but_after and random() > state.parameters.forced_blink_chance:
            found = after
            least = cost
    for index in range(count):
        state.orders[state.spare[index]].shielded = state.totals.move
    paste(state, tester, found, 0, count)


@compiled
def _lift(state: State, tester: int, stretch: Stretch, target: int, into: int) -> int:
    """Cuts the stretch. Copies the orders that the target may run to `spare`, and counts them."""
    first, last = stretch
    count = 0
    for position in range(first, last + 1):
        number = state.slots[tester, position].order
        if state.eligible[number, target]:
            state.spare[into + count] = number
            count += 1
    cut(state, tester, first, last - first + 1)
    return count


@inlined
def _shift(state: State, seed: int) -> None:
    """Rearranges whole batches: the seed's, and that of a related order."""
    tester = state.orders[seed].tester
    other = related(state, seed)
    target = state.orders[other].tester
    if target == NOWHERE or not state.eligible[seed, target]:
        other = seed
        target = tester
    offer_around(state, tester, seed)
    if random() < state.parameters.relocate_chance:
        if random() >= state.parameters.related_target_chance:
            target = below(len(state.testers))
        _relocate(state, seed, target)
        return
    batch = batch_around(state, tester, position_of(state, seed))
    other_batch = batch_around(state, target, position_of(state, other))
    if target != tester:
        _trade(state, tester, batch, target, other_batch)
    elif batch[0] < other_batch[0]:
        _reorder(state, tester, batch, other_batch)
    elif other_batch[0] < batch[0]:
        _reorder(state, tester, other_batch, batch)


@compiled
def _relocate(state: State, seed: int, target: int) -> None:
    """Moves the seed's batch, a part of it, or it and the next ones, to the target."""
    tester = state.orders[seed].tester
    position = position_of(state, seed)
    first, last = batch_around(state, tester, position)
    if random() < state.parameters.split_chance:
        if heads():
            last = position
        else:
            first = position
    while last < state.testers[tester].size and random() < state.parameters.extend_chance:
        _, last = batch_around(state, tester, last + 1)
    count = _lift(state, tester, (first, last), target, 0)
    if count:
        old_place = first - 1 if target == tester else NOWHERE
        _paste_well(state, target, count, old_place)


@compiled
def _trade(state: State, tester: int, batch: Stretch, target: int, other_batch: Stretch) -> None:
    """Two testers swap these batches, or all after the one for all from the other on."""
    first, last = batch
    other_first, other_last = other_batch
    if random() < state.parameters.tail_trade_chance:
        first = last + 1
        last = state.testers[tester].size
        other_last = state.testers[target].size
    count = _lift(state, tester, (first, last), target, 0)
    other_count = _lift(state, target, (other_first, other_last), tester, count)
    paste(state, target, other_first - 1, 0, count)
    paste(state, tester, first - 1, count, other_count)


@compiled
def _reorder(state: State, tester: int, early: Stretch, late: Stretch) -> None:
    """Swaps two batches of one tester, or makes them neighbours by reversing a stretch."""
    early_first, early_last = early
    late_first, late_last = late
    if random() < state.parameters.swap_chance:
        late_count = _lift(state, tester, late, tester, 0)
        early_count = _lift(state, tester, early, tester, late_count)
        paste(state, tester, late_first - 1 - early_count, late_count, early_count)
        paste(state, tester, early_first - 1, 0, late_count)
    elif heads():
        _reverse(state, tester, early_last + 1, late_last)
    else:
        _reverse(state, tester, early_first, late_first - 1)


@compiled
def _reverse(state: State, tester: int, first: int, last: int) -> None:
    spare = state.spare
    count = _lift(state, tester, (first, last), tester, 0)
    for front in range(count // 2):
        back = count - 1 - front
        spare[front], spare[back] = spare[back], spare[front]
    paste(state, tester, first - 1, 0, count)
