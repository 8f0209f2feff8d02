"""Shows the best profit and the gap on standard error while a plan is sought."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from threading import Event, Thread

from icftosp.planner.incumbent import Incumbent
from icftosp.planner.plan import relative_gap
from icftosp.report.wording import amount, percent

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LINES = 5.0
_SECONDS_BETWEEN_REWRITES = 0.25
_WRAP_OFF = "\x1b[?7l"
_WRAP_ON = "\x1b[?7h"
_CLEAR_TO_END = "\x1b[K"


@contextmanager
def watched(incumbent: Incumbent, offset: float | None = None) -> Iterator[None]:
    """One line that is rewritten on a terminal, and elsewhere a line now and then.

    A quick solve shows nothing. In planning again, the `offset` turns the incumbent's figures into
    the profit less the cost of the changes.
    """
    done = Event()
    show = _rewrite_one_line if sys.stderr.isatty() else _print_lines
    thread = Thread(target=show, args=(partial(_status, incumbent, offset), done), daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _rewrite_one_line(read_status: Callable[[], str], done: Event) -> None:
    started = time.monotonic()
    if done.wait(_QUIET_SECONDS):
        return
    while not done.is_set():
        line = f"{time.monotonic() - started:.0f} s: {read_status()} (Ctrl-C stops)"
        # With wrapping off, a narrow terminal cuts the line and can still rewrite it.
        _write(f"\r{_WRAP_OFF}{line}{_CLEAR_TO_END}{_WRAP_ON}")
        done.wait(_SECONDS_BETWEEN_REWRITES)
    _write(f"\r{_CLEAR_TO_END}")


def _print_lines(read_status: Callable[[], str], done: Event) -> None:
    started = time.monotonic()
    shown = ""
    pause = _QUIET_SECONDS
    while not done.wait(pause):
        status = read_status()
        if status != shown:
            _write(f"{time.monotonic() - started:.0f} s: {status}\n")
        shown = status
        pause = min(2 * pause, _SECONDS_BETWEEN_LINES)


def _status(incumbent: Incumbent, offset: float | None) -> str:
    profit = incumbent.profit
    if profit is None:
        return f"no plan yet; {incumbent.activity}"
    measure = "profit" if offset is None else "profit less change costs"
    profit += offset or 0
    gap = relative_gap(profit, incumbent.bound + (offset or 0))
    return f"best {measure} {amount(profit)}, gap {percent(gap)}; {incumbent.activity}"


def _write(text: str) -> None:
    print(text, end="", file=sys.stderr, flush=True)
