"""After a disturbance: drop orders until every limit holds, then insert whatever fits."""

from random import random

import numpy as np

from icftosp.methods.compiling import compiled
from icftosp.methods.search.lanes import cut, is_overworked, paste, time_backward, time_forward
from icftosp.methods.search.places import cheapest_place
from icftosp.methods.search.state import NOWHERE, State
from icftosp.methods.search.timing import finish

_REQUIRED_RATE = 1e200
"""A profit per minute above that of any order. It is finite, so that noise can break ties."""


@compiled
def restore_limits(state: State, tester: int) -> None:
    """Limits may stay broken if the move runs out of steps."""
    slots = state.slots[tester]
    lane = state.testers[tester]
    dates = state.dates[lane.calendar]
    pauses = lane.pauses
    drops_losses = random() < state.parameters.drop_losses_chance
    time_forward(state, tester, 1)
    position = 1
    while position <= lane.size:
        slot = slots[position]
        order = state.orders[slot.order]
        due = dates[slot.order].due
        excess = slot.end - min(dates[slot.order].deadline, lane.capacity)
        if pauses and slot.last_release > order.deadline:
            excess = max(excess, state.totals.tiny_time)
        if drops_losses and slot.end > due and not order.required:
            is_loss = slot.profit < slots[position - 1].profit
            if is_loss:
                excess = max(excess, slot.end - due)
        if excess <= 0:
            position += 1
            continue
        if is_overworked(state):
            return
        position, count = _cheapest_to_drop(state, tester, position, excess)
        cut(state, tester, position, count)
        time_forward(state, tester, position)
    time_backward(state, tester)


@compiled
def _cheapest_to_drop(state: State, tester: int, overrun: int, excess: float) -> tuple[int, int]:
    """The order or batch that loses least for the time that it frees: its first slot and length.

    The slot `overrun` ends too late by `excess`.
    """
    slots = state.slots[tester]
    totals = state.totals
    totals.steps += overrun
    found = overrun
    count = 1
    least = np.inf
    room = np.inf
    batch_end = overrun
    for first in range(overrun, 0, -1):
        slot = slots[first]
        before = slots[first - 1]
        opens_batch = first < batch_end and (first == 1 or before.kind != slot.kind)
        for whole_batch in range(2 if opens_batch else 1):
            last = batch_end if whole_batch else first
            saved = _time_saved(state, tester, first, last)
            saved = max(saved, excess) if last == overrun else min(saved, room)
            loss = max(slots[last].profit - before.profit, totals.tiny_profit) / saved
            if saved <= 0 or loss >= least:
                continue
            loss *= 1 + state.parameters.drop_noise * random()
            if slots[last].required > before.required:
                loss = _REQUIRED_RATE * (1 + random()) * (1 + whole_batch)
            elif state.orders[slot.order].shielded == totals.move:
                loss *= state.parameters.shield
            if loss < least:
                found = first
                count = last - first + 1
                least = loss
        if before.kind != slot.kind:
            batch_end = first - 1
        # An order that could start no sooner hides all that is saved before it.
        soonest = finish(-np.inf, slot.setup, slot.release, slot.duration, totals.needs_lot)
        room = min(room, slot.end - soonest)
        if room <= totals.tiny_time:
            break
    return found, count


@compiled
def _time_saved(state: State, tester: int, first: int, last: int) -> float:
    """By dropping these slots, if no order then has to wait."""
    slots = state.slots[tester]
    before = slots[first - 1]
    saved: float = slots[last].end - before.end
    if last < state.testers[tester].size:
        following = slots[last + 1]
        saved += following.setup - state.setup[before.kind, following.kind]
    return saved


@compiled
def fill(state: State) -> None:
    """Inserts the pool's required orders, and then about in order those that pay best."""
    ranked = _rank_pool(state)
    choosy = state.totals.dated != 0 and random() < state.parameters.choosy_chance
    for index in range(ranked):
        if is_overworked(state):
            return
        insert(state, state.pool[index].order, choosy)


@compiled
def _rank_pool(state: State) -> int:
    """Sorts the best of the orders that fit somewhere to the front. Returns how many those are."""
    pool = state.pool
    noise = state.parameters.fill_noise * random()
    most = state.parameters.further_tries
    for index in range(state.totals.touched):
        lane = state.testers[state.touched[index]]
        most += max(lane.old_size - lane.size, 0)

    ranked = 0
    for index in range(state.totals.pooled):
        number = pool[index].order
        order = state.orders[number]
        if order.tester != NOWHERE or is_overworked(state):
            continue
        tester, _, setup = cheapest_place(state, number)
        if tester == NOWHERE:
            continue
        minutes = max(order.duration + setup, state.totals.tiny_time)
        rate = _REQUIRED_RATE if order.required else order.profit / minutes
        rank = rate * (1 + noise * random())
        place = ranked
        while place and pool[place - 1].rank < rank:
            pool[place].rank = pool[place - 1].rank
            pool[place].order = pool[place - 1].order
            place -= 1
        pool[place].rank = rank
        pool[place].order = number
        state.totals.steps += ranked - place
        ranked = min(ranked + 1, most)
    return ranked


@compiled
def insert(state: State, number: int, choosy: bool) -> None:
    """If `choosy`, the order must pay for its time at the prices by which the move is judged."""
    order = state.orders[number]
    if order.tester != NOWHERE:
        return
    tester, after, setup = cheapest_place(state, number)
    if tester == NOWHERE:
        return
    totals = state.totals
    price = totals.slack_price * (order.duration + setup) + totals.setup_price * setup
    if choosy and not order.required and order.profit < price:
        return
    state.spare[0] = number
    paste(state, tester, after, 0, 1)
    time_forward(state, tester, after + 1)
    time_backward(state, tester)
