"""Gives each column a finite range of whole steps."""

from collections.abc import Sequence
from math import inf

from icftosp.errors import DeclinedError
from icftosp.solvers.rational import Column, Limit, Number, quotient
from icftosp.solvers.whole_rows import LARGEST_SUM, Range, ScaledRow, Terms, floor_with_slack

LARGEST_EXACT = 2**53
"""Values and objectives are reported as floats."""
_HUGE = 2**40
_CLAMPED_RANGE = 10**9
_ROUNDS = 50


def bounds_in_steps(column: Column, step: Number, slack: float) -> tuple[float, float]:
    """Infinite, or else Python integers."""
    if column.constant is not None:
        return 0, 0  # it has moved to the sides, so that its digits need not fit any grid

    def steps_within(bound: Limit, sign: int) -> float:
        if bound is None:
            return inf
        return floor_with_slack(quotient(sign * bound, step), slack / step)

    return -steps_within(column.lower, -1), steps_within(column.upper, 1)


def finite_ranges(
    columns: Sequence[Column],
    bounds: Sequence[tuple[float, float]],
    rows: Sequence[ScaledRow],
    objective: ScaledRow,
) -> tuple[list[Range], list[str]]:
    """The ranges, of which one may be empty, and the names of the columns that had to be cut."""
    lower = [low for low, _ in bounds]
    upper = [high for _, high in bounds]
    _bound_by_rows(lower, upper, rows)
    limits = _limits(len(columns), rows, objective)
    ranges = []
    clamped = []
    for column, low, high, limit in zip(columns, lower, upper, limits, strict=True):
        if low > high:
            ranges.append((1, 0))
            continue
        if low > limit or high < -limit:
            raise DeclinedError(
                f"column {column.name} is too large for the conversion to whole numbers"
            )
        if low < -limit or high > limit:
            clamped.append(column.name)
        if low < -limit:
            low = min(high, 0) - _CLAMPED_RANGE
        if high > limit:
            high = max(low, 0) + _CLAMPED_RANGE
        ranges.append((int(low), int(high)))
    return ranges, clamped


def _limits(size: int, rows: Sequence[ScaledRow], objective: ScaledRow) -> list[int]:
    """How large each column may be. It may be huge only if no sum needs rounding for that."""
    limits = [min(LARGEST_EXACT, LARGEST_SUM // max(size, 1))] * size  # CP-SAT adds up all ranges

    def share_out(terms: Terms, largest_sum: int) -> None:
        for at, value in terms.items():
            limits[at] = min(limits[at], largest_sum // (len(terms) * abs(value)))

    for row in rows:
        share_out(row.terms, LARGEST_SUM)
    share_out(objective.terms, LARGEST_EXACT)
    return [max(limit, _HUGE) for limit in limits]


def _bound_by_rows(lower: list[float], upper: list[float], rows: Sequence[ScaledRow]) -> None:
    """Replace infinite and huge bounds by those that the rows imply."""
    for _ in range(_ROUNDS):
        huge = {at for at in range(len(lower)) if max(-lower[at], upper[at]) > _HUGE}
        before = lower + upper
        rows = [row for row in rows if not huge.isdisjoint(row.terms)]
        for row in rows:
            if row.upper is not None:
                _tighten(lower, upper, huge, row, row.terms, row.upper)
            if row.lower is not None:
                negated = {at: -value for at, value in row.terms.items()}
                _tighten(lower, upper, huge, row, negated, -row.lower)
        if lower + upper == before:
            return


def _tighten(
    lower: list[float],
    upper: list[float],
    huge: set[int],
    row: ScaledRow,
    terms: Terms,
    side: Number,
) -> None:
    """From `terms <= side`: a term can take only the room that the others leave at their least."""
    ends = {at: lower[at] if value > 0 else upper[at] for at, value in terms.items()}
    least = {at: terms[at] * int(end) for at, end in ends.items() if abs(end) != inf}
    endless = terms.keys() - least.keys()
    if len(endless) > 1:
        return
    cancelling = sum(map(abs, least.values()))
    total = sum(least.values())
    for at in endless or huge.intersection(terms):
        own = least.get(at, 0)
        room = row.wide_side(side, cancelling - abs(own)) - (total - own)
        if terms[at] > 0:
            upper[at] = min(upper[at], room // terms[at])
        else:
            lower[at] = max(lower[at], -(room // -terms[at]))
