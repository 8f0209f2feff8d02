"""The rule of time: when an order starts and ends, and the inverse of that.

Each function takes numbers, as the replay does, or arrays that broadcast. No result falls as its
first argument grows, so waiting never pays and the sequences decide the schedule. Setups and
testing pause while the tester is down.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from icftosp.problem.uptime import ALWAYS_UP, Uptime


def start_time(
    free: Any,
    setup: Any,
    release: Any,
    needs_lot: bool,
    later: Callable[..., Any] = np.maximum,
    uptime: Uptime = ALWAYS_UP,
) -> Any:
    """When testing may start, on a tester that is free from `free` and needs this setup first.

    For single numbers, `later=max` is quicker, and keeps NumPy's types out of the result.
    """
    if needs_lot:
        return uptime.after(later(free, release), setup)
    return later(uptime.after(free, setup), release)


def end_time(start: Any, duration: Any, uptime: Uptime = ALWAYS_UP) -> Any:
    return uptime.after(start, duration)


def latest_start(end: Any, duration: Any) -> Any:
    """The inverse of `end_time`, on a tester that is never down."""
    return end - duration


def latest_free(end: Any, setup: Any, duration: Any, uptime: Uptime = ALWAYS_UP) -> Any:
    """The last moment at which a tester may come free, if the order is to end by `end`.

    A release that is too late makes every moment too late, which the caller must rule out.
    """
    if not uptime.pauses:
        return end - (setup + duration)
    # The caller's room for rounding is lost where `end` falls into a pause.
    return np.minimum(end, uptime.latest(uptime.room(end) - (setup + duration)))
