"""The time and memory that the exact method may spend."""

import time

from icftosp.errors import DeclinedError

_INTERPRETER_MB = 60


class Budget:
    def __init__(self, seconds: float, memory_mb: int) -> None:
        self._deadline = time.monotonic() + seconds
        self._memory_mb = memory_mb

    def check_time(self, needed: float = 0) -> None:
        """`needed` is the seconds that the next step will take, if it cannot be cut short."""
        if time.monotonic() + needed > self._deadline:
            raise TimeoutError

    def check_memory(self, size: int, purpose: str) -> None:
        allowed_mb = max(self._memory_mb - _INTERPRETER_MB, 1)
        if size > allowed_mb * 2**20:
            raise DeclinedError(
                f"{purpose} would need more than the memory limit of {self._memory_mb} MB"
            )
