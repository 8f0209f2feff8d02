"""The rule of time: when an order starts and ends, and the inverse of that.

Each function takes numbers, as the replay does, or arrays that broadcast. No result falls as its
first argument grows, so waiting never pays and the sequences decide the schedule.
"""

from typing import Any

import numpy as np


def start_time(free: Any, setup: Any, release: Any, needs_lot: bool) -> Any:
    """When testing starts, on a tester that is free from `free` and needs this setup first."""
    if needs_lot:
        return _later(free, release) + setup
    return _later(free + setup, release)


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


def _later(one: Any, other: Any) -> Any:
    # NumPy is slow on single numbers, and would leave its own types in a schedule.
    if isinstance(one, float) and isinstance(other, (float, int)):
        return other if other > one else one
    return np.maximum(one, other)
