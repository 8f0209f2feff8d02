"""Finds the steps to which continuous columns can be held with nothing lost.

A scale of s holds a column to multiples of 1/s. Scales are safe if, however the integer columns are set, the best
that the others can do is on that grid.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import lcm

from scipy.cluster.hierarchy import DisjointSet

from icftosp.solvers.rational import Column, Limit, Number, Row

_FINEST = 10**6
Link = tuple[int, int, bool]
"""Two rows or two columns that share a pair of entries, and whether those have the same sign."""


def safe_scales(columns: Sequence[Column], rows: Sequence[Row]) -> dict[int, int]:
    """By column position. A column is left out if no scale is known to be safe."""
    scales = {at: 1 for at, column in enumerate(columns) if column.integer}
    for at, column in enumerate(columns):
        if column.lower is not None and column.lower == column.upper:
            scales.setdefault(at, column.lower.denominator)
    _add_implied(scales, rows)
    for members, own_rows in _parts(len(columns), rows, scales):
        bounds = [bound for at in members for bound in (columns[at].lower, columns[at].upper)]
        scale = _network_scale(own_rows, bounds, scales)
        if scale and scale <= _FINEST:
            scales |= dict.fromkeys(members, scale)
    return scales


def _add_implied(scales: dict[int, int], rows: Sequence[Row]) -> None:
    """An equality puts its last open column on a grid, in every solution."""
    equalities = [row for row in rows if row.lower is not None and row.lower == row.upper]
    still_open = [{at for at in row.terms if at not in scales} for row in equalities]
    holding = defaultdict(list)
    for number, members in enumerate(still_open):
        for at in members:
            holding[at].append(number)
    ready = [number for number, members in enumerate(still_open) if len(members) == 1]
    while ready:
        if not still_open[number := ready.pop()]:
            continue
        (at,), row = still_open[number], equalities[number]
        if (scale := _scale_of_rest(row, row.terms[at], scales)) > _FINEST:
            continue
        scales[at] = scale
        for other in holding[at]:
            still_open[other].remove(at)
            if len(still_open[other]) == 1:
                ready.append(other)


def _parts(
    size: int, rows: Sequence[Row], scales: dict[int, int]
) -> list[tuple[set[int], list[Row]]]:
    """The open columns, with their rows, in groups that share no row."""
    groups = DisjointSet(at for at in range(size) if at not in scales)
    touched = [
        (row, members) for row in rows if (members := [at for at in row.terms if at not in scales])
    ]
    for _, (first, *others) in touched:
        for other in others:
            groups.merge(first, other)
    own_rows = defaultdict(list)
    for row, members in touched:
        own_rows[groups[members[0]]].append(row)
    return [(members, own_rows[groups[min(members)]]) for members in groups.subsets()]


def _network_scale(
    rows: Sequence[Row], bounds: Iterable[Limit], scales: dict[int, int]
) -> int | None:
    """For a matrix of 1 and -1 with at most two entries in each row, or at most two in each column.

    With whole sides and bounds its vertices are whole if it is totally unimodular, and multiples of 1/2 otherwise.
    """
    scale = lcm(*(bound.denominator for bound in bounds if bound is not None))
    by_row, by_column = [], defaultdict(list)
    for number, row in enumerate(rows):
        terms = {at: value for at, value in row.terms.items() if at not in scales}
        size, *other_sizes = {max(value, -value) for value in terms.values()}
        scale = lcm(scale, _scale_of_rest(row, size, scales))
        if other_sizes or scale > _FINEST:
            return None
        if len(terms) > 1:  # a row with one open column is only a bound on it
            by_row.append([(at, value > 0) for at, value in terms.items()])
            for at, value in terms.items():
                by_column[at].append((number, value > 0))
    for lines in (by_row, list(by_column.values())):
        if all(len(line) <= 2 for line in lines):
            links = [
                (line[0][0], line[1][0], line[0][1] == line[1][1])
                for line in lines
                if len(line) == 2
            ]
            return scale if _is_unimodular(links) else 2 * scale
    return None


def _is_unimodular(links: Sequence[Link]) -> bool:
    """Heller and Tompkins's test: two camps, with like signs across them and unlike signs within."""
    camps = DisjointSet(
        (end, camp) for a, b, _ in links for end in (a, b) for camp in (False, True)
    )
    for a, b, alike in links:
        camps.merge((a, False), (b, alike))
        camps.merge((a, True), (b, not alike))
    return not any(camps.connected((a, False), (a, True)) for a, _, _ in links)


def _scale_of_rest(row: Row, divisor: Number, scales: dict[int, int]) -> int:
    """What makes the sides and the settled terms whole, once the row is divided."""
    sides = [Fraction(side, divisor) for side in (row.lower, row.upper) if side is not None]
    terms = [
        Fraction(value, divisor * scales[at]) for at, value in row.terms.items() if at in scales
    ]
    return lcm(*(number.denominator for number in sides + terms))
