"""Reads parameter files that have a setting to a line."""

import math
from collections.abc import Callable, Mapping

from icftosp.solvers.base import FileParameter, Value

LineSettings = Mapping[str, Value | None]
"""By name, with None for a default."""
_INFINITY = 1e100
"""Stored runs hold finite numbers only, and every solver takes this for infinite."""


def read_lines(text: str, read_line: Callable[[str], LineSettings]) -> list[FileParameter]:
    """Empty lines and those that begin with `#` are passed over."""
    parameters = []
    for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
        if not line or line.startswith("#"):
            continue
        try:
            settings = read_line(line)
        except Exception as error:  # each solver raises a kind of its own
            raise ValueError(f"line {number}: {line[:80]}: {str(error).strip()}") from None
        parameters += [FileParameter(number, name, value) for name, value in settings.items()]
    return parameters


def number_like(default: float, text: str) -> float:
    """A whole number if the default is one."""
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if math.isnan(number):
        raise ValueError("expected a number")
    if not isinstance(default, int):
        return max(-_INFINITY, min(number, _INFINITY))
    if not number.is_integer():
        raise ValueError("expected a whole number")
    return int(text) if text.lstrip("+-").isdigit() else int(number)
