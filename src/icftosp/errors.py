"""The errors that cross package borders."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pydantic import ValidationError


class InputError(ValueError):
    """Bad input or configuration. The message names the file, the place and the cause."""


class NoPlanError(InputError):
    """No plan that takes every required order was found."""

    def __init__(self, message: str, proved: bool = False, conflict: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.proved = proved
        """Whether it is certain that none exists."""
        self.conflict = conflict
        """The ids of some required orders that cannot all be run."""


class DeclinedError(Exception):
    """A solver cannot try this problem. The run is `skipped`, with the message as its reason."""


def explain(error: ValidationError) -> str:
    """The first fault that validation found, as `place: cause`."""
    fault = error.errors()[0]
    place = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in fault["loc"])
    cause = fault["msg"].removeprefix("Value error, ")
    if fault["type"] in ("extra_forbidden", "unexpected_keyword_argument"):
        cause = "no such key"
    elif isinstance(fault["input"], str | int | float):
        cause += f" (found {fault['input']!r:.60})"
    return f"{place.lstrip('.')}: {cause}" if place else cause
