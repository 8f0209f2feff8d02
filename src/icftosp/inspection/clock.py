"""A time limit that several steps share, in this process or in another."""

import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Deadline:
    at: float

    @classmethod
    def after(cls, seconds: float) -> "Deadline":
        return cls(time.monotonic() + seconds)

    @property
    def left(self) -> float:
        return max(self.at - time.monotonic(), 0.0)

    def within(self, seconds: float) -> "Deadline":
        return Deadline.after(min(seconds, self.left))
