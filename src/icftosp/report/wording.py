"""Numbers and lists as a report writes them."""

import math
import re
from numbers import Real
from typing import Any

from icftosp.analysis.significance import Contrast

UNKNOWN = "–"
MEASURE_NAMES = {
    "time": "time",
    "primal_gap": "the final solution",
    "primal_integral": "the primal integral",
}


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


def amount(value: float) -> str:
    """Money or minutes as people write them: two decimals at most, unless that would hide a small value."""
    return precise(round(value, 2 if abs(value) >= 1 else 6) + 0.0)


def percent(value: Any) -> str:
    if _unknown(value):
        return UNKNOWN
    value = round(value, 9) + 0.0  # rounding noise would show as -0.000%
    return f"{value:.1%}" if value == 0 or abs(value) >= 0.001 else f"{value:.3%}"


def effect(contrast: Contrast) -> str:
    return f"{rounded(contrast.effect)}×" if contrast.scale.shift else percent(contrast.effect)


def interval(contrast: Contrast) -> str:
    if contrast.instances < 2:
        return UNKNOWN
    low, high = contrast.interval
    return (
        f"{rounded(low)}–{rounded(high)}"
        if contrast.scale.shift
        else f"{percent(low)} to {percent(high)}"
    )


def p_value(contrast: Contrast) -> str:
    return "< 0.001" if contrast.p < 0.001 else f"{contrast.p:.3f}"


def evidence(contrast: Contrast) -> str:
    """The interval and the p value in brackets, where there are instances enough for them to mean something."""
    if not contrast.enough:
        return ""
    p = p_value(contrast) if contrast.p < 0.001 else f"= {p_value(contrast)}"
    return f" ({1 - contrast.alpha:.0%} interval {interval(contrast)}; corrected p {p})"
