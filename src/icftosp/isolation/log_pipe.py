"""Collects what a child prints, and keeps only the two ends of a flood."""

import fcntl
import os
from contextlib import suppress

LOG_END_BYTES = 1 << 20
"""A log keeps this much of its start and of its end."""


class LogPipe:
    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor
        self._head = bytearray()
        self._tail = bytearray()
        self._dropped = 0
        os.set_blocking(descriptor, False)
        with suppress(AttributeError, OSError):  # Linux only
            fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, LOG_END_BYTES)

    def take(self) -> int:
        """Reads what is waiting, and says how many bytes that was."""
        try:
            chunk = os.read(self.descriptor, LOG_END_BYTES)
        except BlockingIOError:
            return 0
        room = LOG_END_BYTES - len(self._head)
        self._head += chunk[:room]
        self._tail += chunk[room:]
        self._dropped += max(len(self._tail) - LOG_END_BYTES, 0)
        del self._tail[:-LOG_END_BYTES]
        return len(chunk)

    def finish(self) -> str:
        self.take()
        os.close(self.descriptor)
        cut = f"\n[... {self._dropped} bytes of log left out ...]\n" if self._dropped else ""
        return (self._head + cut.encode() + self._tail).decode(errors="replace")
