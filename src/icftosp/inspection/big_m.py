"""Rows that an integer column switches with a coefficient so large that the tolerance defeats it.

Each row is taken in the form `terms ≤ side`. Its *excess* is the most by which the bounds let the
terms pass the side. A switch's coefficient can be cut down to the excess with no solution gained
or lost, since that still frees the row wholly.
"""

from dataclasses import dataclass

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.inspection.parts import entries, relaxation, with_whole_bounds
from icftosp.milp.model import Model
from icftosp.milp.original import Original

INTEGRALITY_TOLERANCE = 1e-5
"""Gurobi's and CPLEX's default. That of HiGHS and SCIP is a tenth of it."""
_LARGE = 1e5
"""From this ratio to a row's other coefficients, the tolerance is worth a whole unit of them."""
_LARGE_IF_NEEDED = 1e6
"""An M that the bounds call for is let pass up to here, where it defeats every solver."""
_OVERSIZE = 2
_SMALL_SIDE = 0.01
"""Beside its M, the side of a row that is switched on is small. That of a budget is not."""


@dataclass(frozen=True)
class BigM:
    row: int
    columns: tuple[int, ...]
    """The switches, with the largest coefficient first."""
    size: float
    least: float
    """The size to which each larger coefficient of a switch can be cut, which may be infinite."""
    side: float
    """The row's side after that cut."""
    uses_implied_bounds: bool
    unbounded_column: int | None
    """One whose lack of a bound leaves `least` infinite."""


@dataclass(frozen=True)
class _Terms:
    """Entries of the matrix, with the side of every row."""

    rows: Indices
    columns: Indices
    values: Floats
    sides: Floats

    def where(self, chosen: Flags) -> "_Terms":
        return _Terms(self.rows[chosen], self.columns[chosen], self.values[chosen], self.sides)

    def sums(self, values: Floats) -> Floats:
        return np.bincount(self.rows, values, len(self.sides)).astype(float)

    def largest(self, values: Floats) -> Floats:
        result = np.zeros(len(self.sides))
        np.maximum.at(result, self.rows, values)
        return result

    def smallest(self, values: Floats) -> Floats:
        result = np.full(len(self.sides), np.inf)
        np.minimum.at(result, self.rows, values)
        return result

    def highest(self, lower: Floats, upper: Floats) -> Floats:
        """Each term's greatest value."""
        return self.values * np.where(self.values > 0, upper[self.columns], lower[self.columns])


def big_ms(original: Original) -> list[BigM]:
    """The largest first."""
    model = original.model
    sizes = np.abs(model.matrix.data)
    if not model.integer.any() or not len(sizes) or sizes.max() < _LARGE * sizes.min():
        return []
    box = relaxation(with_whole_bounds(original)).model
    terms, signs = _one_sided_terms(model)
    can_switch = _can_switch(original, box, terms)
    is_movable = (box.lower < box.upper)[terms.columns]
    units, has_quantity = _units(terms.where(is_movable), can_switch[is_movable])
    is_switch = can_switch & (np.abs(terms.values) >= _LARGE * units[terms.rows])
    if not is_switch.any():
        return []

    switches = terms.where(is_switch)
    rest = terms.where(~is_switch)
    largest = switches.largest(np.abs(switches.values))
    tight_sides = terms.sides - switches.sums(np.maximum(switches.values, 0))
    highest = rest.highest(*_with_implied_bounds(box, largest == 0))
    excess = rest.sums(highest) - tight_sides

    is_oversized = _OVERSIZE * excess <= largest
    looks_switched = has_quantity & (np.abs(tight_sides) <= _SMALL_SIDE * largest)
    is_risky = np.isinf(excess) | (largest >= _LARGE_IF_NEEDED * units)
    is_big_m = (largest > 0) & (excess > 0) & (is_oversized | (looks_switched & is_risky))

    cut = np.clip(switches.values, 0, np.maximum(excess, 0)[switches.rows])
    new_sides = signs * (tight_sides + switches.sums(cut))
    lacks_own_bound = np.isinf(rest.sums(rest.highest(box.lower, box.upper)))
    unbounded = rest.where(np.isinf(highest))
    unbounded_columns = dict(zip(unbounded.rows.tolist(), unbounded.columns.tolist(), strict=True))
    found = [
        BigM(
            row=row,
            columns=tuple(columns),
            size=float(largest[row]),
            least=float(excess[row]),
            side=float(new_sides[row]),
            uses_implied_bounds=bool(lacks_own_bound[row]),
            unbounded_column=unbounded_columns.get(row),
        )
        for row, columns in _columns_by_row(switches.where(is_big_m[switches.rows])).items()
    ]
    return sorted(found, key=lambda big_m: (-big_m.size, big_m.row))


def _one_sided_terms(model: Model) -> tuple[_Terms, Floats]:
    """With the sign that turns each row into `terms ≤ side`, which is 0 unless it has one side."""
    signs = np.isfinite(model.row_upper).astype(float) - np.isfinite(model.row_lower)
    sides = np.select([signs > 0, signs < 0], [model.row_upper, -model.row_lower])
    rows, columns, values = entries(model)
    terms = _Terms(rows, columns, values * signs[rows], sides)
    return terms.where(terms.values != 0), signs


def _can_switch(original: Original, box: Model, terms: _Terms) -> Flags:
    """A binary column can, and so can a count from 0 that loosens the row as it grows."""
    is_count = original.model.integer & (box.lower == 0) & (box.upper >= 1)
    is_binary = box.upper == 1
    can: Flags = is_count[terms.columns] & (is_binary[terms.columns] | (terms.values < 0))
    return can


def _units(terms: _Terms, can_switch: Flags) -> tuple[Floats, Flags]:
    """For each row, the coefficient to measure an M by, and whether it has a column that is no
    switch. A tiny coefficient beside ordinary ones does not make those large.
    """
    quantities = terms.where(~can_switch)
    sizes = np.abs(quantities.values)
    largest = quantities.largest(sizes)
    has_quantity = largest > 0
    of_quantities = np.minimum(largest, np.maximum(quantities.smallest(sizes), 1))
    of_all = terms.smallest(np.abs(terms.values))
    return np.where(has_quantity, of_quantities, of_all), has_quantity


def _with_implied_bounds(box: Model, is_usable: Flags) -> tuple[Floats, Floats]:
    """Where a column lacks a bound, the best that one of the usable rows implies."""
    rows, columns, values = entries(box)
    lower = np.full_like(box.lower, -np.inf)
    upper = np.full_like(box.upper, np.inf)
    for sign, sides in ((1, box.row_upper), (-1, -box.row_lower)):
        terms = _Terms(rows, columns, sign * values, sides)
        terms = terms.where((is_usable & np.isfinite(sides))[terms.rows])
        lowest = terms.highest(box.upper, box.lower)
        is_open = np.isinf(lowest)
        lowest[is_open] = 0
        others = terms.sums(lowest)[terms.rows] - lowest
        are_others_bounded = terms.sums(is_open.astype(float))[terms.rows] == is_open
        limits = (sides[terms.rows] - others) / terms.values
        caps = are_others_bounded & (terms.values > 0)
        floors = are_others_bounded & (terms.values < 0)
        np.minimum.at(upper, terms.columns[caps], limits[caps])
        np.maximum.at(lower, terms.columns[floors], limits[floors])
    return (
        np.where(np.isfinite(box.lower), box.lower, lower),
        np.where(np.isfinite(box.upper), box.upper, upper),
    )


def _columns_by_row(switches: _Terms) -> dict[int, list[int]]:
    order = np.argsort(-np.abs(switches.values), kind="stable")
    columns: dict[int, list[int]] = {}
    pairs = zip(switches.rows[order].tolist(), switches.columns[order].tolist(), strict=True)
    for row, column in pairs:
        columns.setdefault(row, []).append(column)
    return columns
