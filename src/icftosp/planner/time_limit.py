"""The planner's time limit, and what may be spent beyond it.

The planner ends within 10% and one second of its limit. About half of that is a grace for work that
watches the clock, and the rest is for work that cannot be cut short.
"""

import time

from icftosp.errors import InputError

_LONGEST = 1e8
_GRACE_SHARE = 0.05
_GRACE_SECONDS = 0.4


class TimeLimit:
    def __init__(self, seconds: float) -> None:
        if not 0 < seconds <= _LONGEST:
            raise InputError(f"the time limit must be a positive number of seconds, not {seconds}")
        self.seconds = seconds
        self.deadline = time.monotonic() + seconds

    @property
    def grace(self) -> float:
        """How long after the deadline a solver may answer, or the result may be explained."""
        return _GRACE_SHARE * self.seconds + _GRACE_SECONDS

    def left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    def left_with_grace(self) -> float:
        return max(self.deadline + self.grace - time.monotonic(), 0.0)

    def extend(self, seconds: float) -> None:
        self.deadline += seconds
