"""How a campaign tells of its progress."""

from typing import Protocol

from icftosp.results.record import Record


class Observer(Protocol):
    def stage(self, title: str, total: int) -> None: ...

    def advance(self, record: Record | None = None) -> None: ...

    def note(self, message: str) -> None: ...

    def warn(self, message: str) -> None: ...
