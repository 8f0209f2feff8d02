"""Finds the steps to which continuous columns can be held with nothing lost.

Steps are safe if, however the integer columns are set, the best that the others can do is on that
grid. A column is *open* while it has no step.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from itertools import product

from scipy.cluster.hierarchy import DisjointSet

from icftosp.solvers.rational import Column, Number, Row, common_step, magnitude, quotient

_FINEST = Fraction(1, 10**6)
Steps = dict[int, Number]
"""By column position."""
Line = list[tuple[int, bool]]
"""The entries of a row or a column: the position of each, and whether it is positive."""


def safe_steps(columns: Sequence[Column], rows: Sequence[Row]) -> Steps:
    """A column is left out if no step is known to be safe."""
    steps: Steps = {}
    for at, column in enumerate(columns):
        if column.integer:
            steps[at] = 1
        elif column.constant is not None:
            steps[at] = magnitude(column.constant) or 1
    _add_implied(steps, rows)
    for members, own_rows in _parts(len(columns), rows, steps):
        step = _network_step([columns[at] for at in members], own_rows, steps)
        if step is not None:
            steps |= dict.fromkeys(members, step)
    return steps


def _add_implied(steps: Steps, rows: Sequence[Row]) -> None:
    """An equality puts its last open column on a grid, in every solution."""
    equalities = [row for row in rows if row.lower is not None and row.lower == row.upper]
    still_open = [set(_open_terms(row, steps)) for row in equalities]
    holding = defaultdict(list)
    for number, members in enumerate(still_open):
        for at in members:
            holding[at].append(number)
    ready = [number for number, members in enumerate(still_open) if len(members) == 1]
    while ready:
        number = ready.pop()
        if not still_open[number]:
            continue
        (at,) = still_open[number]
        row = equalities[number]
        step = _step_of_rest(row, magnitude(row.terms[at]), steps) or 1
        if step < _FINEST:
            continue
        steps[at] = step
        for other in holding[at]:
            still_open[other].remove(at)
            if len(still_open[other]) == 1:
                ready.append(other)


def _parts(size: int, rows: Sequence[Row], steps: Steps) -> list[tuple[set[int], list[Row]]]:
    """The open columns, with their rows, in groups that share no row."""
    groups = DisjointSet(at for at in range(size) if at not in steps)
    rows_by_column = defaultdict(list)
    for row in rows:
        members = list(_open_terms(row, steps))
        for other in members[1:]:
            groups.merge(members[0], other)
        if members:
            rows_by_column[members[0]].append(row)
    parts = []
    for group in groups.subsets():
        own_rows = []
        for at in group:
            own_rows += rows_by_column[at]
        parts.append((group, own_rows))
    return parts


def _network_step(columns: Iterable[Column], rows: Sequence[Row], steps: Steps) -> Number | None:
    """For a matrix of 1 and -1 with at most two entries in each row, or at most two in each column.

    With whole sides and bounds its vertices are whole if it is totally unimodular, and multiples of
    1/2 otherwise.
    """
    step: Number = 0
    for column in columns:
        step = common_step([step, column.lower or 0, column.upper or 0])
    for row in rows:
        sizes = {magnitude(value) for value in _open_terms(row, steps).values()}
        if len(sizes) > 1:
            return None
        step = common_step([step, _step_of_rest(row, sizes.pop(), steps)])
        if 0 < step < _FINEST:
            return None
    lines = _short_lines(rows, steps)
    if lines is None:
        return None
    step = quotient(step or 1, 1 if _is_unimodular(lines) else 2)
    return step if step >= _FINEST else None


def _short_lines(rows: Sequence[Row], steps: Steps) -> Collection[Line] | None:
    """The rows, or else the columns, if none of them has more than two open entries."""
    by_row: list[Line] = []
    by_column: dict[int, Line] = defaultdict(list)
    for number, row in enumerate(rows):
        terms = _open_terms(row, steps)
        if len(terms) == 1:  # it is only a bound
            continue
        by_row.append([(at, value > 0) for at, value in terms.items()])
        for at, value in terms.items():
            by_column[at].append((number, value > 0))
    for lines in (by_row, list(by_column.values())):
        if all(len(line) <= 2 for line in lines):
            return lines
    return None


def _is_unimodular(lines: Collection[Line]) -> bool:
    """Heller and Tompkins's test: two camps, with like signs across and unlike signs within."""
    ends: set[int] = set()
    for line in lines:
        ends.update(end for end, _ in line)
    camps = DisjointSet(product(ends, (False, True)))
    for line in lines:
        if len(line) < 2:
            continue
        (first, first_sign), (second, second_sign) = line
        alike = first_sign == second_sign
        camps.merge((first, False), (second, alike))
        camps.merge((first, True), (second, not alike))
    return not any(camps.connected((end, False), (end, True)) for end in ends)


def _open_terms(row: Row, steps: Steps) -> dict[int, Number]:
    return {at: value for at, value in row.terms.items() if at not in steps}


def _step_of_rest(row: Row, divisor: Number, steps: Steps) -> Number:
    """The step of the sides and of the terms that are not open, once the row is divided."""
    terms = [value * steps[at] for at, value in row.terms.items() if at in steps]
    return quotient(common_step([row.lower or 0, row.upper or 0, *terms]), divisor)
