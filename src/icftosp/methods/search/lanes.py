"""One tester's sequence, its lane: timing it and changing it."""

import numpy as np

from icftosp.methods.compiling import compiled
from icftosp.methods.search.state import NOWHERE, State
from icftosp.methods.search.timing import finish, late_on_the_clock, latest_previous


@compiled
def time_forward(state: State, tester: int, first: int) -> None:
    """Times the slots from this one on, and sums their profits, setups and required orders."""
    slots = state.slots[tester]
    lane = state.testers[tester]
    size = lane.size
    dates = state.dates[lane.calendar]
    pauses = lane.pauses
    needs_lot = state.totals.needs_lot
    has_homes = state.totals.has_homes
    state.totals.steps += size + 1 - first
    # The sums are kept in locals: reading them back from the slots is markedly slower.
    before = slots[first - 1]
    kind = before.kind
    end = before.end
    profit = before.profit
    setups = before.setups
    busy = before.busy
    required = before.required
    for position in range(first, size + 1):
        slot = slots[position]
        number = slot.order
        order = state.orders[number]
        release = dates[number].release
        duration = order.duration
        setup = state.setup[kind, order.kind]
        kind = order.kind
        end = finish(end, setup, release, duration, needs_lot)
        late = max(end - order.due, 0.0)
        if pauses:
            # Orders that take no time end at a release, even one that falls into a pause.
            slot.last_release = max(slots[position - 1].last_release, order.release)
            late = max(late_on_the_clock(state, tester, number, end), slot.last_release - order.due)
        profit = profit + order.profit - order.late_cost * late
        if has_homes:
            profit -= moving_cost(state, tester, number)
        setups += setup
        busy = busy + setup + duration
        required += order.required
        slot.kind = kind
        slot.release = release
        slot.duration = duration
        slot.setup = setup
        slot.end = end
        slot.profit = profit
        slot.setups = setups
        slot.busy = busy
        slot.required = required


@compiled
def moving_cost(state: State, tester: int, number: int) -> float:
    order = state.orders[number]
    return float(order.moving_cost) if order.home != tester else 0.0


@compiled
def time_backward(state: State, tester: int) -> None:
    """Finds how late each order may end, and the widest gap that could be opened."""
    slots = state.slots[tester]
    lane = state.testers[tester]
    dates = state.dates[lane.calendar]
    dated = state.totals.dated
    state.totals.steps += lane.size
    latest = lane.capacity
    costless = np.inf
    late_rate = 0.0
    widest = lane.capacity - slots[lane.size].end
    batch_end = lane.size
    slots[0].next_place = 1
    for position in range(lane.size, 0, -1):
        before = slots[position - 1]
        slot = slots[position]
        own = dates[slot.order]
        if position < lane.size and slots[position + 1].kind != slot.kind:
            batch_end = position
        slot.next_place = position + 1 if dated else max(batch_end, position + 1)
        slot.latest = min(latest, own.deadline)
        slot.costless = min(costless, max(own.due, slot.end))
        slot.late_rate = late_rate + own.late_cost
        widest = max(widest, slot.latest - slot.duration - before.end)

        latest = latest_previous(slot.latest, slot.setup, slot.duration)
        costless = latest_previous(slot.costless, slot.setup, slot.duration)
        waits = slot.end > before.end + slot.setup + slot.duration
        late_rate = 0.0 if waits else slot.late_rate
    lane.widest = widest


@compiled
def is_overworked(state: State) -> bool:
    """Whether this move has used up its steps."""
    return bool(state.totals.steps > state.totals.step_limit)


@compiled
def touch(state: State, tester: int) -> None:
    """Remembers the sequence, so that the move can be undone."""
    lane = state.testers[tester]
    if lane.touched:
        return
    lane.touched = 1
    lane.old_size = lane.size
    for position in range(1, lane.size + 1):
        state.old[tester, position] = state.slots[tester, position].order


@compiled
def offer(state: State, number: int) -> None:
    """Puts a rejected order into the pool, once in a move."""
    totals = state.totals
    order = state.orders[number]
    if order.tester == NOWHERE and order.pooled != totals.move:
        order.pooled = totals.move
        state.pool[totals.pooled].order = number
        totals.pooled += 1


@compiled
def cut(state: State, tester: int, first: int, count: int) -> None:
    """Moves these orders into the pool. The times are then stale."""
    touch(state, tester)
    slots = state.slots[tester]
    lane = state.testers[tester]
    for position in range(first, first + count):
        state.orders[slots[position].order].tester = NOWHERE
        offer(state, slots[position].order)
    lane.size -= count
    for position in range(first, lane.size + 1):
        slots[position].order = slots[position + count].order


@compiled
def paste(state: State, tester: int, after: int, first: int, count: int) -> None:
    """Inserts these orders of `state.spare`. The times are then stale."""
    touch(state, tester)
    slots = state.slots[tester]
    lane = state.testers[tester]
    for position in range(lane.size, after, -1):
        slots[position + count].order = slots[position].order
    for offset in range(count):
        number = state.spare[first + offset]
        slots[after + 1 + offset].order = number
        state.orders[number].tester = tester
    lane.size += count


@compiled
def position_of(state: State, number: int) -> int:
    slots = state.slots[state.orders[number].tester]
    position = 1
    while slots[position].order != number:
        position += 1
    return position


@compiled
def kind_at(state: State, tester: int, position: int) -> int:
    """Unlike the slot's own `kind`, this holds while the times are stale."""
    return int(state.orders[state.slots[tester, position].order].kind)


@compiled
def batch_around(state: State, tester: int, position: int) -> tuple[int, int]:
    """The first and last slot of the unbroken run of one type around this one."""
    kind = kind_at(state, tester, position)
    first = position
    while first > 1 and kind_at(state, tester, first - 1) == kind:
        first -= 1
    last = position
    while last < state.testers[tester].size and kind_at(state, tester, last + 1) == kind:
        last += 1
    return first, last
