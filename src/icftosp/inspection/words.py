"""Names and numbers inside a sentence."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from icftosp.checks.solution import name_text
from icftosp.prose import listed

MOST_NAMED = 5


def number(value: float) -> str:
    return f"{value + 0.0:.12g}"  # the sum turns -0.0 into 0.0


def full_name(name: bytes) -> str:
    return name.decode(errors="backslashreplace")


def named(noun: str, names: Sequence[bytes] | NDArray[Any]) -> str:
    """`row a`, `rows a and b`, or `2,000 rows (a, b, c, d, e, ...)`."""
    first = [name_text(name) for name in names[:MOST_NAMED]]
    if len(names) == 1:
        return f"{noun} {first[0]}"
    if len(names) <= MOST_NAMED:
        return f"{noun}s {listed(first)}"
    return f"{len(names):,} {noun}s ({', '.join(first)}, ...)"


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def verb(count: int, singular: str, plural: str) -> str:
    return singular if count == 1 else plural


def finite(value: float) -> float | None:
    """JSON has no infinity."""
    return float(value) + 0.0 if np.isfinite(value) else None
