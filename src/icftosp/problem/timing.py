"""The rule of time: when an order starts and ends, and the inverse of that.

Each function takes numbers, as the replay does, or arrays that broadcast. No result falls as its
first argument grows, so waiting never pays and the sequences decide the schedule.
"""

from collections.abc import Callable
from typing import Any

import numpy as np


def start_time(
    free: Any, setup: Any, release: Any, needs_lot: bool, later: Callable[..., Any] = np.maximum
) -> Any:
    """When testing starts, on a tester that is free from `free` and needs this setup first.

    For single numbers, `later=max` is quicker, and keeps NumPy's types out of the result.
    """
    if needs_lot:
        return later(free, release) + setup
    return later(free + setup, release)


def end_time(start: Any, duration: Any) -> Any:
    return start + duration


def latest_start(end: Any, duration: Any) -> Any:
    """The inverse of `end_time`."""
    return end - duration


def latest_free(end: Any, setup: Any, duration: Any) -> Any:
    """The last moment at which a tester may come free, if the order is to end by `end`.

    A release that is too late makes every moment too late, which the caller must rule out.
    """
    return end - (setup + duration)
