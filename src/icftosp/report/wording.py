"""Numbers and lists as a report writes them."""

import math
import re
from collections.abc import Iterable
from numbers import Real
from typing import Any

from icftosp.analysis.significance import Contrast

UNKNOWN = "–"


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


def interval(contrast: Contrast) -> str:
    return f"{rounded(contrast.low)}–{rounded(contrast.high)}" if contrast.instances > 1 else "–"


def p_value(contrast: Contrast) -> str:
    return "< 0.001" if contrast.p < 0.001 else f"{contrast.p:.3f}"
