"""The compiled loop: disturb, mend, and keep or undo the result as simulated annealing does."""

import math
import random
from collections.abc import Callable
from pathlib import Path

from icftosp.files import digest, file_digest
from icftosp.methods import compiling
from icftosp.methods.compiling import compiled, inlined
from icftosp.methods.search.lanes import is_overworked, time_backward, time_forward
from icftosp.methods.search.mending import fill, insert, restore_limits
from icftosp.methods.search.moves import disturb
from icftosp.methods.search.state import NOWHERE, State, borrowed_state

STEPS_AT_ONCE = 10_000_000
"""After this much work the loop starts nothing new, and lets Python read the clock."""

Advance = Callable[[State, int, int, int, int], int]


@compiled
def _begin(state: State) -> None:
    totals = state.totals
    totals.move += 1
    totals.pooled = 0
    totals.step_limit = totals.steps + state.parameters.move_steps


@compiled
def _list_touched(state: State) -> None:
    count = 0
    for tester in range(len(state.testers)):
        if state.testers[tester].touched:
            state.touched[count] = tester
            count += 1
    state.totals.touched = count


@compiled
def _is_worth_keeping(state: State) -> bool:
    totals = state.totals
    required = 0
    gain = 0.0
    price_of_time = 0.0
    for index in range(totals.touched):
        tester = state.touched[index]
        lane = state.testers[tester]
        last = state.slots[tester, lane.size]
        required += last.required - lane.required
        gain += last.profit - lane.profit
        more_busy = last.busy - lane.busy
        more_setups = last.setups - lane.setups
        price_of_time += totals.slack_price * more_busy + totals.setup_price * more_setups

    # While a required order is missing, profit must not hold the search in place.
    wanders = totals.missing > 0 and random.random() < state.parameters.wander_chance
    tolerable = totals.profit + gain > totals.best_profit
    if not tolerable:
        least_gain = totals.temperature * math.log(1 - random.random())
        tolerable = gain - price_of_time >= least_gain
    if required:
        return required > 0
    return bool(wanders or tolerable)


@compiled
def _keep(state: State) -> None:
    totals = state.totals
    totals.profit = 0.0
    for tester in range(len(state.testers)):
        lane = state.testers[tester]
        if lane.touched:
            last = state.slots[tester, lane.size]
            totals.missing -= last.required - lane.required
            lane.profit = last.profit
            lane.setups = last.setups
            lane.busy = last.busy
            lane.required = last.required
            lane.touched = 0
            lane.unsaved = 1
        totals.profit += lane.profit
    # A tie replaces the best plan too, so that coolings that start from it drift along a plateau.
    as_good = totals.missing == totals.best_missing and totals.profit >= totals.best_profit
    if as_good or totals.missing < totals.best_missing:
        _save_as_best(state)


@compiled
def _save_as_best(state: State) -> None:
    state.totals.best_missing = state.totals.missing
    state.totals.best_profit = state.totals.profit
    for tester in range(len(state.testers)):
        lane = state.testers[tester]
        if lane.unsaved:
            lane.unsaved = 0
            lane.best_size = lane.size
            for position in range(1, lane.size + 1):
                state.best[tester, position] = state.slots[tester, position].order


@compiled
def _undo(state: State) -> None:
    for index in range(state.totals.touched):
        tester = state.touched[index]
        for position in range(1, state.testers[tester].size + 1):
            state.orders[state.slots[tester, position].order].tester = NOWHERE
    for index in range(state.totals.touched):
        tester = state.touched[index]
        lane = state.testers[tester]
        lane.size = lane.old_size
        lane.touched = 0
        for position in range(1, lane.size + 1):
            number = state.old[tester, position]
            state.slots[tester, position].order = number
            state.orders[number].tester = tester


@inlined
def _move(state: State) -> None:
    _begin(state)
    disturb(state)
    _list_touched(state)
    for index in range(state.totals.touched):
        restore_limits(state, state.touched[index])
    limits_hold = not is_overworked(state)
    fill(state)
    if limits_hold and _is_worth_keeping(state):
        _keep(state)
    else:
        _undo(state)


@inlined
def _anneal(state: State, moves: int, pause_at: int) -> int:
    done = 0
    while done < moves and state.totals.steps < pause_at:
        _move(state)
        done += 1
    return done


@inlined
def _build(state: State, first: int, last: int, pause_at: int) -> int:
    """Times the sequences that Python has written, and inserts these orders of the pool in turn."""
    _begin(state)
    for tester in range(len(state.testers)):
        state.testers[tester].touched = 1
        time_forward(state, tester, 1)
        time_backward(state, tester)
    _list_touched(state)
    index = first
    while index < last and state.totals.steps < pause_at:
        insert(state, state.pool[index].order, False)
        index += 1
    _keep(state)
    return index - first


def entry() -> Advance:
    """The function that Python calls, still to be compiled."""
    # Numba's cache watches only this file, but its key includes what the function closes over.
    files = [*sorted(Path(__file__).parent.glob("*.py")), Path(compiling.__file__)]
    sources = digest([file_digest(path) for path in files])

    def advance(owner: State, seed: int, first: int, last: int, moves: int) -> int:
        """Makes the moves, or with none builds. Returns how many moves or orders it got through."""
        _ = sources
        state = borrowed_state(owner)
        random.seed(seed)
        pause_at = state.totals.steps + STEPS_AT_ONCE
        if moves:
            return _anneal(state, moves, pause_at)
        return _build(state, first, last, pause_at)

    return advance
