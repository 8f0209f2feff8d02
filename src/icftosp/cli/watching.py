"""Shows the best profit and the gap on standard error while a plan is sought."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread

from icftosp.planner.incumbent import Incumbent
from icftosp.planner.plan import relative_gap
from icftosp.report.wording import amount, percent

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LINES = 5.0


@contextmanager
def watched(incumbent: Incumbent) -> Iterator[None]:
    """One line that is rewritten on a terminal, and elsewhere a line now and then. A quick solve shows nothing."""
    done = Event()
    thread = Thread(target=_show, args=(incumbent, done), daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _show(incumbent: Incumbent, done: Event) -> None:
    started, shown, live = time.monotonic(), "", sys.stderr.isatty()
    pause = _QUIET_SECONDS
    while not done.wait(pause):
        profit, state = incumbent.profit, "no plan yet"
        if profit is not None:
            state = f"best profit {amount(profit)}, gap {percent(relative_gap(profit, incumbent.bound))}"
        line = f"{state}; {incumbent.activity}"
        if live:
            # With wrapping off, a narrow terminal cuts the line and can still rewrite it.
            print(
                f"\r\x1b[?7l{time.monotonic() - started:.0f} s: {line} (Ctrl-C stops)\x1b[K\x1b[?7h",
                end="",
                file=sys.stderr,
                flush=True,
            )
        elif line != shown:
            print(f"{time.monotonic() - started:.0f} s: {line}", file=sys.stderr, flush=True)
        shown, pause = line, 0.25 if live else min(2 * pause, _SECONDS_BETWEEN_LINES)
    if live and shown:
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)
