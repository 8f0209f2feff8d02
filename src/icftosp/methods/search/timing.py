"""The compiled twin of the rule of time in problem/. A property test holds the two together."""

from icftosp.methods.search.compiling import compiled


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
