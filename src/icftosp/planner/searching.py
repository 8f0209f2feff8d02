"""The local search on several cores at once, each with a seed of its own."""

from __future__ import annotations

import time
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

from icftosp.methods.search.search import Search
from icftosp.planner.incumbent import Incumbent
from icftosp.resources import cores

if TYPE_CHECKING:  # with little time, its imports are not worth their while
    from icftosp.planner.milp import Milp

_MOST_SEARCHERS = 16
_SHARE_FOR_SETTING_UP = 0.2
_SECONDS_BETWEEN_OFFERS = 0.1
_SECONDS_PER_ORDER = 0.03
"""By then the search has mostly done its work, and the MILP solver may start."""


def search(incumbent: Incumbent, deadline: float, milp: Milp | None) -> None:
    """On every core. The MILP solver later takes one of them over, if it has a chance."""
    searchers = _searchers(incumbent, deadline)
    now = time.monotonic()
    seconds = deadline - now
    handover = deadline
    if milp and milp.has_a_chance(seconds):
        share = 1 / 3 if len(searchers) > 1 else 1 / 2
        enough = _SECONDS_PER_ORDER * len(incumbent.instance.orders)
        handover = now + min(share * seconds, enough)
    with ThreadPoolExecutor(len(searchers)) as threads:
        try:
            incumbent.activity = "searching"
            list(threads.map(lambda searcher: searcher.run(handover), searchers))
            if milp and handover < deadline and not incumbent.finished.is_set():
                others = threads.map(lambda searcher: searcher.run(deadline), searchers[1:])
                milp.run(deadline, from_incumbent=True)
                searchers[0].run(deadline)
                list(others)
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
