"""Finds the best place for an order."""

from random import random

import numpy as np

from icftosp.methods.compiling import compiled
from icftosp.methods.search.lanes import moving_cost
from icftosp.methods.search.state import NOWHERE, State
from icftosp.methods.search.timing import finish, late_on_the_clock


@compiled
def cheapest_place(state: State, number: int) -> tuple[int, int, float]:
    """Among the touched testers: the tester or NOWHERE, the slot to follow, and the added setup."""
    cost = np.inf
    found_tester = NOWHERE
    found_after = NOWHERE
    found_setup = 0.0
    for index in range(state.totals.touched):
        tester = state.touched[index]
        cost, after, setup = _best_place(state, tester, number, cost)
        if after != NOWHERE:
            found_tester = tester
            found_after = after
            found_setup = setup
    return found_tester, found_after, found_setup


@compiled
def _best_place(state: State, tester: int, number: int, to_beat: float) -> tuple[float, int, float]:
    """What the cheapest place costs, the slot that it follows, and the setup time that it adds.

    A place costs the lateness that it causes, any moving cost, and the price of its setups. The
    slot is NOWHERE unless one costs less than `to_beat` and leaves the order a profit.
    """
    order = state.orders[number]
    lane = state.testers[tester]
    found = NOWHERE
    found_setup = 0.0
    if order.duration > lane.widest or not state.eligible[number, tester]:
        return to_beat, found, found_setup

    slots = state.slots[tester]
    size = lane.size
    pauses = lane.pauses
    setup_into = state.setup_into[order.kind]
    setup_from = state.setup[order.kind]
    needs_lot = state.totals.needs_lot
    dates = state.dates[lane.calendar, number]
    limit = min(dates.deadline, lane.capacity)
    least_fines = moving_cost(state, tester, number)
    affordable = np.inf if order.required else order.profit
    places_seen = 0
    steps_left = state.parameters.delay_steps
    place = _first_place(state, tester, dates.release + order.duration)
    while place <= size:
        after = place
        before = slots[after]
        place = before.next_place
        places_seen += 1
        if before.end + order.duration > limit:
            break
        added = setup_into[before.kind]
        end = finish(before.end, added, dates.release, order.duration, needs_lot)
        waiting = end - before.end - added - order.duration
        next_end = 0.0
        if after < size:
            following = slots[after + 1]
            onward = setup_from[following.kind]
            next_end = finish(end, onward, following.release, following.duration, needs_lot)
            if next_end > following.latest:
                continue
            added += onward - following.setup
            # A wait that was there before costs nothing.
            new_waiting = next_end - following.end - added - order.duration
            waiting = min(waiting, max(new_waiting, 0.0))

        price = state.totals.time_price * (added + state.parameters.waiting_weight * waiting)
        most_fines = min(to_beat - price, affordable)
        fines = least_fines + order.late_cost * max(end - dates.due, 0.0)
        if end > limit or fines >= most_fines:
            continue
        if pauses:  # on the clock it is at least as late
            fines = least_fines + order.late_cost * late_on_the_clock(state, tester, number, end)
            if fines >= most_fines or _is_out_of_turn(state, tester, number, after):
                continue
        enough = most_fines - fines
        delay, steps_left = _cost_of_delay(state, tester, after + 1, next_end, enough, steps_left)
        fines += delay
        if fines >= most_fines:
            continue
        overlooked = random() <= state.parameters.blink_chance
        if not overlooked or (order.required and found == NOWHERE):
            to_beat = price + fines
            found = after
            found_setup = added
    state.totals.steps += places_seen + state.parameters.delay_steps - steps_left
    return to_beat, found, found_setup


@compiled
def _is_out_of_turn(state: State, tester: int, number: int, after: int) -> bool:
    """Whether in this place some order would follow one that is released after its deadline.

    Working minutes show that, unless both take no time and both dates fall into one pause.
    """
    order = state.orders[number]
    lane = state.testers[tester]
    slots = state.slots[tester]
    if slots[after].last_release > order.deadline:
        return True
    released = state.dates[lane.calendar, number].release
    for position in range(after + 1, lane.size + 1):
        if slots[position].end > released + state.totals.tiny_time:
            break
        if order.release > state.orders[slots[position].order].deadline:
            return True
    return False


@compiled
def _first_place(state: State, tester: int, soonest_end: float) -> int:
    """The first slot whose successor can wait for an order that ends then."""
    low = 0
    high = state.testers[tester].size
    while low < high:
        middle = (low + high) // 2
        if state.slots[tester, middle + 1].latest < soonest_end:
            low = middle + 1
        else:
            high = middle
    return low


@compiled
def _cost_of_delay(
    state: State, tester: int, position: int, end: float, enough: float, steps_left: int
) -> tuple[float, int]:
    """The late costs that it adds if this slot ends only then, and the steps that are then left.

    Counting stops at `enough`. With no steps left, every order up to the next wait is taken to
    pay for the delay, which is exact if they are all late already.
    """
    slots = state.slots[tester]
    lane = state.testers[tester]
    size = lane.size
    pauses = lane.pauses
    dates = state.dates[lane.calendar]
    needs_lot = state.totals.needs_lot
    cost = 0.0
    while position <= size and end > slots[position].costless and cost < enough:
        slot = slots[position]
        if not steps_left:
            cost += slot.late_rate * (end - slot.costless)
            break
        steps_left -= 1
        delayed = dates[slot.order]
        later = max(end - max(delayed.due, slot.end), 0.0)
        if pauses and later:
            later = late_on_the_clock(state, tester, slot.order, end)
            later -= late_on_the_clock(state, tester, slot.order, slot.end)
        cost += delayed.late_cost * later
        position += 1
        following = slots[position]
        end = finish(end, following.setup, following.release, following.duration, needs_lot)
    return cost, steps_left
