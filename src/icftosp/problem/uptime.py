"""When a tester is up: conversions between minutes on the clock and its working minutes."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np

ROUNDING = 1e-11
"""The share of a moment by which work may pass it, so that 0.1 + 0.2 fits in 0.3."""

Pause = tuple[float, float]
"""The tester is down from the first moment, and up again at the second."""


class Uptime:
    """Each method takes numbers or arrays, and no result falls as its first argument grows."""

    def __init__(self, downtime: Iterable[Pause]) -> None:
        self.pauses = _merged(downtime)
        # The tester is up in stretches. The first may be empty, and the last never closes.
        self.opens = np.array([0, *(end for _, end in self.pauses)], dtype=float)
        self.closes = np.array([*(start for start, _ in self.pauses), np.inf])
        self.done = np.append(0, np.cumsum(self.closes - self.opens))
        """The working minutes before each stretch, and last infinity."""
        self.most_done = self.done[1:] + ROUNDING * self.closes
        """Those by the close of each stretch, with room for rounding."""
        self._least_done = self.done[1:-1] - ROUNDING * self.closes[:-1]

    @staticmethod
    @lru_cache(maxsize=256)
    def of(downtime: tuple[Pause, ...]) -> "Uptime":
        return Uptime(downtime)

    def worked(self, moment: Any) -> Any:
        """The working minutes from the start to this moment."""
        if not self.pauses:
            return moment
        stretch = np.searchsorted(self.opens[1:], moment, side="right")
        within = np.minimum(moment, self.closes[stretch]) - self.opens[stretch]
        return self.done[stretch] + within

    def earliest(self, worked: Any) -> Any:
        """The first moment with that many working minutes. Rounding alone passes no pause."""
        if not self.pauses:
            return worked
        stretch = np.searchsorted(self.most_done[:-1], worked)
        moment = self.opens[stretch] + (worked - self.done[stretch])
        return np.minimum(moment, self.closes[stretch])

    def latest(self, worked: Any) -> Any:
        """The last moment with that many working minutes. It is negative if they are."""
        if not self.pauses:
            return worked
        stretch = np.searchsorted(self._least_done, worked, side="right")
        moment = self.opens[stretch] + (worked - self.done[stretch])
        return np.where(stretch > 0, np.maximum(moment, self.opens[stretch]), moment)[()]

    def room(self, limit: Any, rounding: float = ROUNDING) -> Any:
        """The working minutes by a deadline or a capacity, with room for rounding."""
        worked = self.worked(limit)
        return worked + rounding * self.earliest(worked)

    def after(self, moment: Any, work: Any) -> Any:
        """When work that may begin at this moment is done."""
        if not self.pauses:
            return moment + work
        return np.maximum(moment, self.earliest(self.worked(moment) + work))

    def before(self, moment: Any, work: Any) -> Any:
        """The inverse of `after`: when work that is done by this moment began, at the latest."""
        if not self.pauses:
            return moment - work
        worked = np.maximum(self.worked(moment) - work, 0)
        return np.minimum(moment, self.latest(worked))

    def resumed(self, moment: Any) -> Any:
        """The moment itself, or the end of the pause that holds it."""
        if not self.pauses:
            return moment
        stretch = np.searchsorted(self.closes[:-1], moment, side="right")
        return np.maximum(moment, self.opens[stretch])


def _merged(downtime: Iterable[Pause]) -> tuple[Pause, ...]:
    """In order, with none that is empty and none that touches another."""
    pauses: list[Pause] = []
    for start, end in sorted(downtime):
        if pauses and start <= pauses[-1][1]:
            pauses[-1] = (pauses[-1][0], max(end, pauses[-1][1]))
        elif start < end:
            pauses.append((start, end))
    return tuple(pauses)


ALWAYS_UP = Uptime(())
