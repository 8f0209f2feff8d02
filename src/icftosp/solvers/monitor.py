"""Times the solve call and passes on its progress as it happens, so that a killed run keeps it."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Point = tuple[float, float | None, float | None]
"""Seconds, incumbent, bound."""

_FREE_POINTS = 500


def known(value: float | None) -> float | None:
    """None for the huge numbers and NaNs by which solvers say "no value"."""
    return float(value) + 0.0 if value is not None and abs(value) < 1e20 else None


def _cpu_seconds() -> float:
    helpers = os.times()  # an adapter may run its solver as a program
    return time.process_time() + helpers.children_user + helpers.children_system


class Monitor:
    def __init__(self, send: Callable[[str, object], None]) -> None:
        self._send = send
        self._start = self._next_point = 0.0
        self._points = 0
        self._objective: float | None = None
        self._bound: float | None = None

    @contextmanager
    def solving(self) -> Iterator[None]:
        self._send("started", None)
        self._start, cpu = time.perf_counter(), _cpu_seconds()
        try:
            yield
        finally:
            self._send("stopped", (time.perf_counter() - self._start, _cpu_seconds() - cpu))

    def progress(self, objective: float | None = None, bound: float | None = None) -> None:
        """Report the incumbent, the bound or both. It is cheap enough to call at every node."""
        objective, bound = known(objective), known(bound)
        improved = objective is not None and objective != self._objective
        if not improved and (bound is None or bound == self._bound):
            return
        now = time.perf_counter() - self._start
        # Bounds move at every node: keep them at steps of 5% in time.
        if now < self._next_point and not (improved and self._points < _FREE_POINTS):
            return
        self._objective = self._objective if objective is None else objective
        self._bound = self._bound if bound is None else bound
        self._next_point, self._points = 1.05 * now + 0.005, self._points + 1
        self._send("point", (round(now, 6), self._objective, self._bound))
