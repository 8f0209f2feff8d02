"""Times the solve call and passes on its progress as it happens, so that a killed run keeps it."""

import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

Point = tuple[float, float | None, float | None]
"""Seconds, incumbent, bound."""

_FREE_INCUMBENTS = 10_000
"""Past this many, incumbents are thinned as bounds are, so that a record stays small."""
_STEP_FACTOR = 1.05
_STEP_SECONDS = 0.005
"""Bounds move at every node, so one is sent only once the time has grown by both of these."""
_NO_VALUE = 1e20


def known(value: float | None) -> float | None:
    """None for the huge numbers and NaNs by which solvers say "no value"."""
    if value is not None and abs(value) < _NO_VALUE:
        return float(value) + 0.0  # which turns -0.0 into 0.0
    return None


def _cpu_seconds() -> float:
    helpers = os.times()  # an adapter may run its solver as a program
    return time.process_time() + helpers.children_user + helpers.children_system


class Monitor:
    def __init__(self, send: Callable[[str, object], None]) -> None:
        self._send = send
        self._start = 0.0
        self._next_point = 0.0
        self._incumbents = 0
        self._unsent = False
        self._objective: float | None = None
        self._bound: float | None = None

    @contextmanager
    def solving(self) -> Iterator[None]:
        self._send("started", None)
        self._start = time.perf_counter()
        cpu = _cpu_seconds()
        try:
            yield
        finally:
            self._send("stopped", (time.perf_counter() - self._start, _cpu_seconds() - cpu))

    def scratch(self) -> Path:
        """A new folder, which is removed after the run, even one that is killed."""
        folder = Path(tempfile.mkdtemp(prefix="icftosp-"))
        self._send("scratch", folder)
        return folder

    def progress(self, objective: float | None = None, bound: float | None = None) -> None:
        """Report the incumbent, the bound or both. It is cheap enough to call at every node."""
        objective = known(objective)
        bound = known(bound)
        improved = objective is not None and objective != self._objective
        if improved:
            self._objective = objective
            self._incumbents += 1
            self._unsent = True
        if bound is not None and bound != self._bound:
            self._bound = bound
            self._unsent = True
        if not self._unsent:
            return
        now = time.perf_counter() - self._start
        urgent = improved and self._incumbents <= _FREE_INCUMBENTS
        if urgent or now >= self._next_point:  # what is held back goes with the next point
            self._next_point = _STEP_FACTOR * now + _STEP_SECONDS
            self._unsent = False
            self._send("point", (round(now, 6), self._objective, self._bound))
