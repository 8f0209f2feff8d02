"""Restates a model in bounded whole numbers, and says whether anything may be lost by that."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor, inf, lcm

from icftosp.errors import DeclinedError
from icftosp.milp.model import Model
from icftosp.solvers.grid import safe_scales
from icftosp.solvers.rational import Number, Row, rational

_GUESSED_SCALE = 1000
_LARGEST_BOUND, _CLAMPED_RANGE = 2**40, 10**9
_LARGEST_ROW = 2**60  # sums must fit into 64 bits
_LARGEST_OBJECTIVE = 2**53  # it is reported as a float
_SLACK = Fraction(1, 10**7)
"""How far a solution may pass the side of a row that had to be rounded."""
_ROUNDS = 50

Range = tuple[int, int]
Terms = dict[int, int]
WholeRow = tuple[Terms, int, int]


@dataclass(frozen=True)
class WholeModel:
    """Minimise `costs`. The objective of the source is `constant + unit × costs`."""

    ranges: list[Range]
    rows: list[WholeRow]
    costs: Terms
    unit: Number
    constant: Number
    columns: list[tuple[str, Number, Number]]
    """Name, origin and step: k stands for `origin + step × k` in the source."""
    doubt: str
    """Why a proof or a bound may not hold for the source. Empty if they do."""

    def values(self, solution: Sequence[int]) -> dict[str, float]:
        return {
            name: float(origin + step * k)
            for (name, origin, step), k in zip(self.columns, solution, strict=True)
        }


def whole_model(model: Model) -> WholeModel:
    columns, rows = rational(model)
    safe = safe_scales(columns, rows)
    doubts = [
        f"continuous column {column.name} is held to steps of 1/{_GUESSED_SCALE}"
        for at, column in enumerate(columns)
        if at not in safe
    ]
    scales = [safe.get(at, _GUESSED_SCALE) for at in range(len(columns))]
    # Fixed columns become constants, so that their digits need not fit any grid.
    fixed = {
        at: column.lower
        for at, column in enumerate(columns)
        if column.lower is not None and column.lower == column.upper and not column.integer
    }
    lower = [
        -inf if c.lower is None else ceil(c.lower * scale)
        for c, scale in zip(columns, scales, strict=True)
    ]
    upper = [
        inf if c.upper is None else floor(c.upper * scale)
        for c, scale in zip(columns, scales, strict=True)
    ]
    for at in fixed:
        lower[at] = upper[at] = 0
    scaled = [_ScaledRow.of(row, scales, fixed) for row in rows]
    _bound_by_rows(lower, upper, scaled)

    ranges, whole_rows = [], list[WholeRow]()
    for column, low, high in zip(columns, lower, upper, strict=True):
        if low > high:
            whole_rows.append(
                ({}, 1, 1)
            )  # infeasible, where an empty range would be an invalid model
            low = high = 0
        if low > _LARGEST_BOUND or high < -_LARGEST_BOUND:
            raise DeclinedError(f"column {column.name} is too large to be held as a whole number")
        if low < -_LARGEST_BOUND or high > _LARGEST_BOUND:
            doubts.append(f"column {column.name} has an infinite or huge bound, which is clamped")
            low = low if low >= -_LARGEST_BOUND else min(high, 0) - _CLAMPED_RANGE
            high = high if high <= _LARGEST_BOUND else max(low, 0) + _CLAMPED_RANGE
        ranges.append((int(low), int(high)))

    sizes = [max(1, -low, high) for low, high in ranges]
    for row, exact in zip(rows, scaled, strict=True):
        whole_row, divisor = exact.fitted(sizes, _LARGEST_ROW)
        whole_rows.append(whole_row)
        if divisor > 1:
            doubts.append(f"the coefficients of row {row.name} are rounded")

    sign = -1 if model.maximize else 1
    objective = Row(
        "", {at: sign * column.cost for at, column in enumerate(columns) if column.cost}, None, None
    )
    exact = _ScaledRow.of(objective, scales, fixed)
    (costs, _, _), divisor = exact.fitted(sizes, _LARGEST_OBJECTIVE)
    if divisor > 1:
        doubts.append("the costs are rounded")
    return WholeModel(
        ranges,
        whole_rows,
        costs,
        unit=Fraction(sign * divisor, exact.factor),
        constant=sum(columns[at].cost * value for at, value in fixed.items()),
        columns=[
            (column.name, fixed.get(at, 0), Fraction(1, scales[at]))
            for at, column in enumerate(columns)
        ],
        doubt=doubts[0] if doubts else "",
    )


@dataclass(frozen=True)
class _ScaledRow:
    """A row times the factor that makes its coefficients whole, however large they get."""

    terms: Terms
    lower: Number | None
    upper: Number | None
    factor: int

    @classmethod
    def of(cls, row: Row, scales: Sequence[int], fixed: Mapping[int, Number]) -> "_ScaledRow":
        constant = sum(value * fixed[at] for at, value in row.terms.items() if at in fixed)
        terms = {
            at: value if scales[at] == 1 else Fraction(value, scales[at])
            for at, value in row.terms.items()
            if at not in fixed
        }
        factor = lcm(*(value.denominator for value in terms.values()))
        lower, upper = (
            None if side is None else (side - constant) * factor for side in (row.lower, row.upper)
        )
        return cls({at: int(value * factor) for at, value in terms.items()}, lower, upper, factor)

    def fitted(self, sizes: Sequence[int], limit: int) -> tuple[WholeRow, int]:
        """The row with no sum far past the limit, and what it was divided by for that."""
        reach = sum(abs(value) * sizes[at] for at, value in self.terms.items())
        terms, divisor = self.terms, reach // limit + 1
        margin: Number = 0
        if divisor > 1:
            terms = {at: round(Fraction(value, divisor)) for at, value in terms.items()}
            # The sides move in by the worst that rounding can do, so that every solution holds in the source.
            error = sum(
                abs(value - divisor * terms[at]) * sizes[at] for at, value in self.terms.items()
            )
            margin = error - _SLACK * self.factor
        far = 2 * reach // divisor + 1  # out of reach, as rounding at most doubles a coefficient
        lower = -far if self.lower is None else max(-far, -((-self.lower - margin) // divisor))
        upper = far if self.upper is None else min(far, (self.upper - margin) // divisor)
        return ((terms, lower, upper) if lower <= upper else ({}, 1, 1)), divisor


def _bound_by_rows(lower: list[float], upper: list[float], rows: Sequence[_ScaledRow]) -> None:
    """Replace infinite and huge bounds by those that the rows imply. Finite bounds stay Python integers."""
    for _ in range(_ROUNDS):
        wide = {at for at in range(len(lower)) if max(-lower[at], upper[at]) > _LARGEST_BOUND}
        before = lower.copy(), upper.copy()
        rows = [row for row in rows if not wide.isdisjoint(row.terms)]
        for row in rows:
            if row.upper is not None:
                _tighten(lower, upper, row.terms, floor(row.upper), wide)
            if row.lower is not None:
                _tighten(
                    lower,
                    upper,
                    {at: -value for at, value in row.terms.items()},
                    floor(-row.lower),
                    wide,
                )
        if (lower, upper) == before:
            return


def _tighten(
    lower: list[float], upper: list[float], terms: Terms, side: int, wide: set[int]
) -> None:
    """From `terms <= side`: a term can take only the room that the others leave when they are least."""
    ends = {at: lower[at] if value > 0 else upper[at] for at, value in terms.items()}
    least = {at: terms[at] * int(end) for at, end in ends.items() if abs(end) != inf}
    endless = terms.keys() - least.keys()
    if len(endless) > 1:
        return
    spare = side - sum(least.values())
    for at in endless or wide.intersection(terms):
        room = (spare + least.get(at, 0)) // abs(terms[at])
        if terms[at] > 0:
            upper[at] = min(upper[at], room)
        else:
            lower[at] = max(lower[at], -room)
