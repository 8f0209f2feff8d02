"""A report's content, apart from its format. All text here is plain: each renderer escapes it."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

Spec = dict[str, Any]
"""A Vega-Lite chart."""
UNKNOWN = "–"


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: str = ""
    """`lead`, `warning`, `note`, `code` or nothing."""


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1
    """So many columns hold text; the rest hold numbers."""
    note: str = ""
    detail: bool = False
    """Folded away where the format allows."""


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    note: str
    spec: Spec


Block = Paragraph | Table | Chart


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    blocks: list[Block] = field(default_factory=list)


def one_line(text: str) -> str:
    """Control characters in a user's text would end a table row, or drive a terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", text)


def _unknown(value: Any) -> bool:
    """None, NaN or pandas' NA, told without the half second that importing pandas takes."""
    return not isinstance(value, Real) or math.isnan(value)


def rounded(value: Any) -> str:
    """Three digits that matter, and never an exponent."""
    if _unknown(value):
        return UNKNOWN
    size = abs(value)
    return f"{value:,.{0 if size >= 100 or size == 0 else 1 if size >= 10 else 2 if size >= 1 else 3}f}"


def whole(value: Any) -> str:
    return UNKNOWN if _unknown(value) else f"{value:,.0f}"


def precise(value: Any) -> str:
    return UNKNOWN if _unknown(value) else f"{value:,.10g}"


def percent(value: Any) -> str:
    return UNKNOWN if _unknown(value) else f"{value:.1%}" if value == 0 or value >= 0.001 else f"{value:.3%}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Iterable[str], most: int = 5) -> str:
    names = list(names)
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
