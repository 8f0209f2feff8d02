"""Named claims shared by all campaigns on one folder.

The kernel drops them when their holder dies.
"""

import errno
import fcntl
import time
from pathlib import Path
from types import TracebackType
from typing import Self

from icftosp.errors import InputError
from icftosp.files import digest


class Locks:
    """Each name is one byte of one file.

    A process may hold only one Locks on a folder at a time.
    """

    def __init__(self, folder: Path) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._file = (folder / ".lock").open("ab")
        except OSError as error:
            raise InputError(f"{folder}: cannot be written: {error.strerror}") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: type[BaseException] | BaseException | TracebackType | None) -> None:
        self._file.close()

    def claim(self, name: str) -> bool:
        return self._set(name, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def wait_for(self, name: str) -> None:
        while not self.claim(name):
            time.sleep(0.05)

    def release(self, name: str) -> None:
        self._set(name, fcntl.LOCK_UN)

    def _set(self, name: str, operation: int) -> bool:
        try:
            fcntl.lockf(self._file, operation, 1, int(digest(name)[:15], 16))
        except OSError as error:
            # On a file system without locks a lone campaign must still run.
            return error.errno not in (errno.EACCES, errno.EAGAIN)
        return True
