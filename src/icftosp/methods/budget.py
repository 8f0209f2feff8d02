"""The time and memory that a proof may spend."""

import time
from threading import Event

from icftosp.errors import DeclinedError

_INTERPRETER_MB = 60


class Budget:
    def __init__(self, seconds: float, memory_mb: int, needless: Event | None = None) -> None:
        """Setting `needless` ends the time at once."""
        self._deadline = time.monotonic() + seconds
        self._memory_mb = memory_mb
        self._needless = needless or Event()

    def seconds_left(self) -> float:
        return 0.0 if self._needless.is_set() else self._deadline - time.monotonic()

    def part(self, seconds: float) -> "Budget":
        return Budget(min(seconds, self.seconds_left()), self._memory_mb, self._needless)

    def check_time(self, needed: float = 0) -> None:
        """`needed` is the seconds that the next step will take, if it cannot be cut short."""
        if needed >= self.seconds_left():
            raise TimeoutError

    def check_memory(self, size: float, purpose: str) -> None:
        allowed_mb = max(self._memory_mb - _INTERPRETER_MB, 1)
        if size > allowed_mb * 2**20:
            raise DeclinedError(
                f"{purpose} would need more than the memory limit of {self._memory_mb} MB"
            )
