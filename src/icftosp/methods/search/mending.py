"""After a disturbance: drop orders until every limit holds, then insert whatever fits."""

from random import random

import numpy as np

from icftosp.methods.search.compiling import compiled
from icftosp.methods.search.lanes import best_place, cut, paste, time_backward, time_forward
from icftosp.methods.search.state import NOWHERE, State

_FURTHER_TRIES = 16
"""How many more orders a move tries to insert than it has taken out."""


@compiled
def restore_limits(state: State, tester: int) -> None:
    slots, own = state.slots[tester], state.testers[tester]
    drop_losses = (
        random() < 0.9
    )  # not always, since an order at a loss may shorten the way to the next
    time_forward(state, tester, 1, own.size)
    position = 1
    while position <= own.size:
        slot, order = slots[position], state.orders[slots[position].order]
        excess = slot.end - min(order.deadline, own.capacity)
        if (
            drop_losses
            and slot.end > order.due
            and not order.required
            and slot.profit < slots[position - 1].profit
        ):
            excess = max(excess, slot.end - order.due)
        if excess > 0:
            position, count = _cheapest_to_drop(state, tester, position, excess)
            cut(state, tester, position, count)
            time_forward(state, tester, position, own.size)
        else:
            position += 1
    time_backward(state, tester)


@compiled
def _cheapest_to_drop(state: State, tester: int, overrun: int, excess: float) -> tuple[int, int]:
    """The order or batch that loses least for the time that it gives back: its first slot, and its length."""
    slots, size, totals = state.slots[tester], state.testers[tester].size, state.totals[0]
    found, count, least, room, batch_end = overrun, 1, np.inf, np.inf, overrun
    for first in range(overrun, 0, -1):
        slot, before = slots[first], slots[first - 1]
        opens_batch = first < batch_end and (first == 1 or before.kind != slot.kind)
        for whole in range(2 if opens_batch else 1):
            last = batch_end if whole else first
            saved = slots[last].end - before.end
            if last < size:
                saved += slots[last + 1].setup - state.setup[before.kind, slots[last + 1].kind]
            saved = max(saved, excess) if last == overrun else min(saved, room)
            loss = max(slots[last].profit - before.profit, 1e-9) / saved
            if saved > 0 and loss < least:
                loss *= 1 + 0.2 * random()
                if slots[last].required > before.required:
                    loss = 1e200 * (1 + random()) * (1 + whole)
                elif state.orders[slot.order].shielded == totals.move:
                    loss *= 1e3
                if loss < least:
                    found, count, least = first, last - first + 1, loss
        if before.kind != slot.kind:
            batch_end = first - 1
        # An order that could start no sooner hides all that is saved before it.
        room = min(
            room,
            slot.end - slot.duration - slot.release - (slot.setup if totals.needs_lot else 0.0),
        )
        if room <= 1e-9:
            break
    return found, count


@compiled
def _cheapest_place(state: State, order: int, lanes: int) -> tuple[int, int, float]:
    """The tester, the slot to follow and the added setup, among the testers listed at the end of `state.spare`."""
    cost, found, found_after, found_setup = np.inf, NOWHERE, NOWHERE, 0.0
    for index in range(lanes):
        tester = state.spare[-1 - index]
        cost, after, setup = best_place(state, tester, order, cost)
        if after != NOWHERE:
            found, found_after, found_setup = tester, after, setup
    return found, found_after, found_setup


@compiled
def insert(state: State, order: int, lanes: int, choosy: bool) -> None:
    """If `choosy`, an order must pay for the time that it takes, at the prices by which the move will be judged."""
    own, totals = state.orders[order], state.totals[0]
    if own.tester != NOWHERE:
        return
    tester, after, setup = _cheapest_place(state, order, lanes)
    price = totals.slack_price * (own.duration + setup) + totals.setup_price * setup
    if tester != NOWHERE and (own.required or not choosy or own.profit >= price):
        state.spare[0] = order
        paste(state, tester, after, 0, 1)
        time_forward(state, tester, after + 1, state.testers[tester].size)
        time_backward(state, tester)


@compiled
def fill(state: State, lanes: int) -> None:
    """Inserts the pool's required orders, and then about in order those that pay best for their time."""
    pool, ranked, noise, most = state.pool, 0, 0.2 * random(), _FURTHER_TRIES
    for index in range(lanes):
        own = state.testers[state.spare[-1 - index]]
        most += max(own.old_size - own.size, 0)
    for index in range(state.totals[0].pooled):
        number = pool[index].order
        order = state.orders[number]
        if order.tester != NOWHERE:
            continue
        tester, _, setup = _cheapest_place(state, number, lanes)
        if tester == NOWHERE:
            continue
        key = (1e300 if order.required else order.profit / max(order.duration + setup, 1e-9)) * (
            1 + noise * random()
        )
        place = ranked
        while place and pool[place - 1].key < key:
            pool[place].key, pool[place].order = pool[place - 1].key, pool[place - 1].order
            place -= 1
        pool[place].key, pool[place].order = key, number
        ranked = min(ranked + 1, most)
    choosy = state.totals[0].dated != 0 and random() < 0.7
    for index in range(ranked):
        insert(state, pool[index].order, lanes, choosy)
