"""The local search on several cores at once, each with a seed of its own."""

import math
import time

from icftosp.methods.search.search import Search
from icftosp.planner.incumbent import Incumbent

_SECONDS_BETWEEN_OFFERS = 0.1


class Searcher:
    """One core's search. Its compiled loop runs without Python's lock, so threads serve."""

    def __init__(self, incumbent: Incumbent, seed: int) -> None:
        self._incumbent, self._born = incumbent, time.monotonic()
        self._search = Search(incumbent.instance, seed)

    def run(self, deadline: float) -> None:
        next_offer = 0.0
        for _ in self._search.run(deadline - self._born):
            if self._incumbent.finished.is_set():
                break
            if time.monotonic() > next_offer:
                self._offer()
                next_offer = time.monotonic() + _SECONDS_BETWEEN_OFFERS
        self._offer()

    def _offer(self) -> None:
        profit, to_beat = self._search.profit, self._incumbent.profit
        if profit is not None and profit > (-math.inf if to_beat is None else to_beat):
            self._incumbent.offer(self._search.sequences() or [], "search", profit)
