"""The local search on several cores at once, while one of them works on a proof."""

from __future__ import annotations

import time
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

from icftosp.methods.search.search import Search
from icftosp.planner.incumbent import Incumbent
from icftosp.resources import cores

if TYPE_CHECKING:  # with little time, its imports are not worth their while
    from icftosp.planner.proving import Prover

_MOST_SEARCHERS = 16
_SHARE_FOR_SETTING_UP = 0.2
_SECONDS_BETWEEN_OFFERS = 0.1
_SECONDS_FOR_A_FAIR_PLAN = 0.005
_SECONDS_FOR_A_GOOD_PLAN = 0.05
"""Both are for each order. A fair plan will do for the proof to start from."""
_SHARE_BEFORE_PROVING = 0.1


def search(incumbent: Incumbent, deadline: float, prover: Prover | None) -> None:
    """One core turns to the proof early, and back if that gives up. A lone core gives it half."""
    first, *others = _searchers(incumbent, deadline)
    now = time.monotonic()
    seconds = deadline - now
    orders = len(incumbent.instance.orders)
    if others:
        handover = now + min(_SHARE_BEFORE_PROVING * seconds, _SECONDS_FOR_A_FAIR_PLAN * orders)
        handback = deadline
    else:
        handover = now + min(seconds / 2, _SECONDS_FOR_A_GOOD_PLAN * orders)
        handback = handover + seconds / 2
    with ThreadPoolExecutor(max(len(others), 1)) as threads:
        try:
            incumbent.activity = "searching"
            running = threads.map(lambda searcher: searcher.run(deadline), others)
            if prover:
                first.run(handover)
                prover.run(handback)
                incumbent.activity = "searching"
            first.run(deadline)
            list(running)
        finally:
            incumbent.finished.set()


def _searchers(incumbent: Incumbent, deadline: float) -> list[_Searcher]:
    """One for each core, or fewer if setting them up would take much of the time."""
    now = time.monotonic()
    ready_by = now + _SHARE_FOR_SETTING_UP * (deadline - now)
    searchers = []
    for seed in range(1, min(cores(), _MOST_SEARCHERS) + 1):
        searchers.append(_Searcher(incumbent, seed))
        if time.monotonic() > ready_by:
            break
    return searchers


class _Searcher:
    """One core's search. Its compiled loop runs without Python's lock, so threads serve."""

    def __init__(self, incumbent: Incumbent, seed: int) -> None:
        self._incumbent = incumbent
        self._search = Search(incumbent.instance, seed, start=incumbent.sequences)

    def run(self, deadline: float) -> None:
        next_offer = 0.0
        for _ in self._search.run(deadline):
            if self._incumbent.finished.is_set():
                break
            if time.monotonic() > next_offer:
                self._offer()
                next_offer = time.monotonic() + _SECONDS_BETWEEN_OFFERS
        self._offer()

    def _offer(self) -> None:
        profit = self._search.profit
        to_beat = self._incumbent.profit
        if profit is not None and (to_beat is None or profit > to_beat):
            self._incumbent.offer(self._search.sequences() or [], "search", profit)
