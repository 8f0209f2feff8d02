"""The compiled twin of the rule of time in problem/. A property test holds the two together.

The search counts in each tester's working minutes, in which downtime vanishes. Only late costs
need the clock.
"""

from icftosp.methods.compiling import compiled
from icftosp.methods.search.state import State


@compiled
def finish(previous: float, setup: float, release: float, duration: float, needs_lot: int) -> float:
    """When an order ends on a tester that is free from `previous`."""
    if needs_lot:
        return max(previous, release) + setup + duration
    return max(previous + setup, release) + duration


@compiled
def latest_previous(end: float, setup: float, duration: float) -> float:
    """When the tester must be free for an order to end by then, if its release allows that."""
    return end - duration - setup


@compiled
def late_on_the_clock(state: State, tester: int, number: int, end: float) -> float:
    """How late the order is if it ends at this working minute, on a tester with downtime."""
    lane = state.testers[tester]
    if end <= state.dates[lane.calendar, number].due:
        return 0.0
    return float(max(on_the_clock(state, tester, end) - state.orders[number].due, 0.0))


@compiled
def on_the_clock(state: State, tester: int, worked: float) -> float:
    """The first moment at which the tester has worked that long."""
    lane = state.testers[tester]
    low = lane.first_stretch
    high = low + lane.pauses
    while low < high:
        middle = (low + high) // 2
        if state.stretches[middle].most_done < worked:
            low = middle + 1
        else:
            high = middle
    stretch = state.stretches[low]
    return float(min(worked + stretch.down_before, stretch.closes))
