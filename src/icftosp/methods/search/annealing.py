"""The compiled loop: disturb, mend, and keep or undo the result as simulated annealing does."""

import math
import random
from collections.abc import Callable
from pathlib import Path

from icftosp.files import digest, file_digest
from icftosp.methods.search.compiling import cached_entry, compiled
from icftosp.methods.search.lanes import time_backward, time_forward
from icftosp.methods.search.mending import fill, insert, restore_limits
from icftosp.methods.search.moves import disturb
from icftosp.methods.search.state import NOWHERE, State


@compiled
def _begin(state: State) -> None:
    totals = state.totals[0]
    totals.move, totals.pooled = totals.move % 2_000_000_000 + 1, 0


@compiled
def _list_touched(state: State) -> int:
    lanes = 0
    for tester in range(len(state.testers)):
        if state.testers[tester].touched:
            lanes += 1
            state.spare[-lanes] = tester
    return lanes


@compiled
def _gain(state: State) -> tuple[int, float, float]:
    """What the touched testers have gained: required orders, profit, and the worth of free time."""
    totals, required, gain, freed = state.totals[0], 0, 0.0, 0.0
    for tester in range(len(state.testers)):
        own = state.testers[tester]
        if own.touched:
            last = state.slots[tester, own.size]
            required += last.required - own.required
            gain += last.profit - own.profit
            freed -= totals.slack_price * (last.busy - own.busy) + totals.setup_price * (
                last.setups - own.setups
            )
    return required, gain, freed


@compiled
def _keep(state: State) -> None:
    """A tie replaces the best plan too, so that rounds that start from it drift along a plateau."""
    totals = state.totals[0]
    totals.profit = 0.0
    for tester in range(len(state.testers)):
        own = state.testers[tester]
        if own.touched:
            last = state.slots[tester, own.size]
            totals.missing -= last.required - own.required
            own.profit, own.setups, own.busy, own.required = (
                last.profit,
                last.setups,
                last.busy,
                last.required,
            )
            own.touched, own.unsaved = 0, 1
        totals.profit += own.profit
    if totals.missing < totals.best_missing or (
        totals.missing == totals.best_missing and totals.profit >= totals.best_profit
    ):
        totals.best_missing, totals.best_profit = totals.missing, totals.profit
        for tester in range(len(state.testers)):
            own = state.testers[tester]
            if own.unsaved:
                own.best_size, own.unsaved = own.size, 0
                for position in range(1, own.size + 1):
                    state.best[tester, position] = state.slots[tester, position].order


@compiled
def _undo(state: State, lanes: int) -> None:
    for index in range(lanes):
        tester = state.spare[-1 - index]
        for position in range(1, state.testers[tester].size + 1):
            state.orders[state.slots[tester, position].order].tester = NOWHERE
    for index in range(lanes):
        tester = state.spare[-1 - index]
        own = state.testers[tester]
        own.size, own.touched = own.old_size, 0
        for position in range(1, own.size + 1):
            state.slots[tester, position].order = state.old[tester, position]
            state.orders[state.old[tester, position]].tester = tester


@compiled
def _move(state: State) -> None:
    totals = state.totals[0]
    _begin(state)
    disturb(state)
    lanes = _list_touched(state)
    for index in range(lanes):
        restore_limits(state, state.spare[-1 - index])
    fill(state, lanes)
    required, gain, freed = _gain(state)
    # While a required order is missing, profit must not hold the search in place.
    wanders = totals.missing and random.random() < 0.1
    is_best = totals.profit + gain > totals.best_profit
    tolerable = is_best or gain + freed >= totals.temperature * math.log(1 - random.random())
    if required > 0 or (required == 0 and (wanders or tolerable)):
        _keep(state)
    else:
        _undo(state, lanes)


@compiled
def _build(state: State, first: int, last: int) -> None:
    """Times the sequences that Python has written, and then inserts these orders of the pool in turn."""
    _begin(state)
    for tester in range(len(state.testers)):
        state.testers[tester].touched = 1
        time_forward(state, tester, 1, state.testers[tester].size)
        time_backward(state, tester)
    lanes = _list_touched(state)
    for index in range(first, last):
        insert(state, state.pool[index].order, lanes, False)
    _keep(state)


def _entry(sources: str) -> Callable[[State, int, int, int, int], int]:
    # Numba's cache watches only this file, but its key includes what the function closes over.
    def advance(state: State, seed: int, first: int, last: int, moves: int) -> int:
        random.seed(seed)
        if not moves:
            _build(state, first, last)
        for _ in range(moves):
            _move(state)
        return len(sources)

    return cached_entry(advance)


advance = _entry(digest([file_digest(path) for path in sorted(Path(__file__).parent.glob("*.py"))]))
