"""One tester's sequence: timing it, changing it, and finding the best place in it for an order."""

from random import random

import numpy as np

from icftosp.methods.search.compiling import compiled
from icftosp.methods.search.state import NOWHERE, State

_BLINK = 0.02
"""The chance of overlooking a place, so that the same orders do not always return to the same places."""
_WAITING = 0.8
"""The price of a minute of waiting, as a share of that of a minute of setup."""


@compiled
def below(count: int) -> int:
    return int(random() * count)


@compiled
def finish(previous: float, setup: float, release: float, duration: float, needs_lot: int) -> float:
    return (
        max(previous, release) + setup if needs_lot else max(previous + setup, release)
    ) + duration


@compiled
def time_forward(state: State, tester: int, first: int, last: int) -> None:
    """Times these slots, and sums their profits, setups and required orders from the start."""
    slots, needs_lot = state.slots[tester], state.totals[0].needs_lot
    for position in range(first, last + 1):
        before, slot = slots[position - 1], slots[position]
        order = state.orders[slot.order]
        slot.kind, slot.release, slot.duration = order.kind, order.release, order.duration
        slot.setup = state.setup[before.kind, order.kind]
        slot.end = finish(before.end, slot.setup, order.release, order.duration, needs_lot)
        slot.profit = (
            before.profit + order.profit - order.late_cost * max(slot.end - order.due, 0.0)
        )
        slot.setups, slot.busy = (
            before.setups + slot.setup,
            before.busy + slot.setup + order.duration,
        )
        slot.required = before.required + order.required


@compiled
def time_backward(state: State, tester: int) -> None:
    """Finds how late each order may end, and the widest gap that could be opened."""
    slots, own = state.slots[tester], state.testers[tester]
    latest, costless, widest = own.capacity, np.inf, own.capacity - slots[own.size].end
    slots[0].next_place, batch_end, dated = 1, own.size, state.totals[0].dated
    for position in range(own.size, 0, -1):
        slot = slots[position]
        if position < own.size and slots[position + 1].kind != slot.kind:
            batch_end = position
        slot.next_place = position + 1 if dated else max(batch_end, position + 1)
        order = state.orders[slot.order]
        slot.latest, slot.costless = (
            min(latest, order.deadline),
            min(costless, max(order.due, slot.end)),
        )
        latest, costless = (
            slot.latest - slot.duration - slot.setup,
            slot.costless - slot.duration - slot.setup,
        )
        widest = max(widest, slot.latest - slot.duration - slots[position - 1].end)
    own.widest = widest


@compiled
def touch(state: State, tester: int) -> None:
    """Remembers the sequence, so that the move can be undone."""
    own = state.testers[tester]
    if not own.touched:
        own.touched, own.old_size = 1, own.size
        for position in range(1, own.size + 1):
            state.old[tester, position] = state.slots[tester, position].order


@compiled
def offer(state: State, order: int) -> None:
    """Puts a rejected order into the pool, once in a move."""
    totals, own = state.totals[0], state.orders[order]
    if own.tester == NOWHERE and own.pooled != totals.move:
        own.pooled, state.pool[totals.pooled].order = totals.move, order
        totals.pooled += 1


@compiled
def cut(state: State, tester: int, first: int, count: int) -> None:
    """Moves these orders into the pool. The times are then stale."""
    touch(state, tester)
    slots, own = state.slots[tester], state.testers[tester]
    for position in range(first, first + count):
        state.orders[slots[position].order].tester = NOWHERE
        offer(state, slots[position].order)
    own.size -= count
    for position in range(first, own.size + 1):
        slots[position].order = slots[position + count].order


@compiled
def paste(state: State, tester: int, after: int, first: int, count: int) -> None:
    """Inserts these orders of `state.spare`. The times are then stale."""
    touch(state, tester)
    slots, own = state.slots[tester], state.testers[tester]
    for position in range(own.size, after, -1):
        slots[position + count].order = slots[position].order
    for offset in range(count):
        slots[after + 1 + offset].order = state.spare[first + offset]
        state.orders[state.spare[first + offset]].tester = tester
    own.size += count


@compiled
def position_of(state: State, order: int) -> int:
    slots, position = state.slots[state.orders[order].tester], 1
    while slots[position].order != order:
        position += 1
    return position


@compiled
def _first_place(state: State, tester: int, soonest_end: float) -> int:
    """The first slot whose successor can wait for an order that ends then."""
    low, high = 0, state.testers[tester].size
    while low < high:
        middle = (low + high) // 2
        if state.slots[tester, middle + 1].latest < soonest_end:
            low = middle + 1
        else:
            high = middle
    return low


@compiled
def _cost_of_delay(state: State, tester: int, position: int, end: float, enough: float) -> float:
    """The late costs that it adds if this slot ends only then. Counting stops at `enough`."""
    slots, cost = state.slots[tester], 0.0
    while (
        position <= state.testers[tester].size and end > slots[position].costless and cost < enough
    ):
        slot, following = slots[position], slots[position + 1]
        delayed = state.orders[slot.order]
        cost += delayed.late_cost * max(end - max(delayed.due, slot.end), 0.0)
        end = finish(
            end, following.setup, following.release, following.duration, state.totals[0].needs_lot
        )
        position += 1
    return cost


@compiled
def best_place(state: State, tester: int, number: int, to_beat: float) -> tuple[float, int, float]:
    """What the cheapest place costs, the slot that it follows, and the setup time that it adds.

    A place costs the lateness that it causes plus the price of its setups. The slot is NOWHERE unless one costs less
    than `to_beat` and leaves the order a profit.
    """
    order, own, slots, totals = (
        state.orders[number],
        state.testers[tester],
        state.slots[tester],
        state.totals[0],
    )
    found, found_setup = NOWHERE, 0.0
    if order.duration > own.widest or not state.eligible[number, tester]:
        return to_beat, found, found_setup
    setup_into, setup_from, needs_lot = (
        state.setup_into[order.kind],
        state.setup[order.kind],
        totals.needs_lot,
    )
    limit, size = min(order.deadline, own.capacity), own.size
    affordable = np.inf if order.required else order.profit
    place = _first_place(state, tester, order.release + order.duration)
    while place <= size:
        after, before = place, slots[place]
        place = before.next_place
        if before.end + order.duration > limit:
            break
        added = setup_into[before.kind]
        end = finish(before.end, added, order.release, order.duration, needs_lot)
        waiting = end - before.end - added - order.duration
        next_end, following = 0.0, slots[after + 1]
        if after < size:
            next_end = finish(
                end, setup_from[following.kind], following.release, following.duration, needs_lot
            )
            if next_end > following.latest:
                continue
            added += setup_from[following.kind] - following.setup
            waiting = min(waiting, max(next_end - following.end - added - order.duration, 0.0))
        price = totals.time_price * (added + _WAITING * waiting)
        most_late = min(to_beat - price, affordable)
        late = order.late_cost * max(end - order.due, 0.0)
        if end > limit or late >= most_late:
            continue
        late += _cost_of_delay(state, tester, after + 1, next_end, most_late - late)
        if late < most_late and (random() > _BLINK or (order.required and found == NOWHERE)):
            to_beat, found, found_setup = price + late, after, added
    return to_beat, found, found_setup
