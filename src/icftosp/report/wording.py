"""Numbers and lists as a report writes them."""

import math
import re
from collections.abc import Iterable
from numbers import Real
from typing import Any

from icftosp.analysis.significance import Contrast
from icftosp.prose import listed

UNKNOWN = "–"
NO_BOUND = "no bound"
MEASURE_NAMES = {
    "time": "time",
    "primal_gap": "the final solution",
    "primal_integral": "the primal integral",
}
_LEAST_P = 0.001
_ROUNDING_NOISE = 1e-10
"""What is left of a difference of two equal sums, such as the idle time of a full tester."""


def one_line(text: str) -> str:
    """Control characters in a user's text would end a table row, or drive a terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", text)


def _unknown(value: Any) -> bool:
    """None, NaN or pandas' NA, told without the half second that importing pandas takes."""
    return not isinstance(value, Real) or math.isnan(value)


def rounded(value: Any) -> str:
    """Three digits that matter, down to thousandths, and never an exponent."""
    if _unknown(value):
        return UNKNOWN
    size = abs(value)
    if size >= 100 or size == 0:
        return f"{value:,.0f}"
    if size >= 10:
        return f"{value:.1f}"
    if size >= 1:
        return f"{value:.2f}"
    return f"{value:.3f}"


def whole(value: Any) -> str:
    return UNKNOWN if _unknown(value) else f"{value:,.0f}"


def precise(value: Any) -> str:
    return UNKNOWN if _unknown(value) else f"{value:,.10g}"


def mean_objective(value: Any) -> str:
    """Seven digits that matter, since an objective may have any unit."""
    return UNKNOWN if _unknown(value) else precise(float(f"{value:.7g}"))


def amount(value: float) -> str:
    """Money or minutes as people write them: two decimals, or six digits of a value below 1."""
    if abs(value) < _ROUNDING_NOISE:
        return "0"
    return precise(round(value, 2) if abs(value) >= 1 else float(f"{value:.6g}"))


def percent(value: Any) -> str:
    if _unknown(value):
        return UNKNOWN
    value = round(value, 9) + 0.0  # rounding noise would show as -0.000%
    return f"{value:.1%}" if value == 0 or abs(value) >= 0.001 else f"{value:.3%}"


def magnitude(value: Any) -> str:
    """A small error, to one digit."""
    if _unknown(value):
        return UNKNOWN
    return f"{value:.0e}".replace("e-0", "e-") if value else "0"


def effect(contrast: Contrast) -> str:
    return f"{rounded(contrast.effect)}×" if contrast.scale.shift else percent(contrast.effect)


def interval(contrast: Contrast) -> str:
    if contrast.instances < 2:
        return UNKNOWN
    low, high = contrast.interval
    if contrast.scale.shift:
        return f"{rounded(low)}–{rounded(high)}"
    return f"{percent(low)} to {percent(high)}"


def p_value(contrast: Contrast) -> str:
    return f"< {_LEAST_P}" if contrast.p < _LEAST_P else f"{contrast.p:.3f}"


def undecided(contrast: Contrast) -> str:
    """The finding of a contrast that is not significant."""
    return "too close to call" if contrast.enough else "too few instances"


def without_bound_note(contenders: Iterable[str]) -> str:
    """To end the note of a chart of gaps."""
    names = listed(sorted(set(contenders)))
    return f" No gap is drawn where {names} gave no bound." if names else ""


def evidence(contrast: Contrast) -> str:
    """The interval and the p value in brackets, if there are instances enough for them."""
    if not contrast.enough:
        return ""
    p = p_value(contrast) if contrast.p < _LEAST_P else f"= {p_value(contrast)}"
    return f" ({1 - contrast.alpha:.0%} interval {interval(contrast)}; corrected p {p})"
