"""One row in whole numbers, with its sides read in two ways.

Other solvers let a solution pass a side by their tolerance, and whole numbers allow none. The
*wide* sides admit all that the checks could accept, so a bound found under them is true. The
*strict* sides admit only what the checks are sure to accept. For short numbers they are the same.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import floor

from icftosp.solvers.rational import Column, Limit, Number, Row, common_step, magnitude, quotient

WIDE_SLACK = 9e-7
"""Just under the solvers' tolerance, so that numbers of six decimals are still told apart."""
STRICT_SLACK = 5e-10
WIDE_SHARE = 2e-12
_STRICT_SHARE = 5e-13
"""Of a row's sums. These four lie on either side of the slacks in checks/firmness.py."""
LARGEST_SUM = 2**60  # sums must fit into 64 bits

Range = tuple[int, int]
Terms = dict[int, int]


@dataclass(frozen=True)
class WholeRow:
    label: str
    terms: Terms
    wide: Range
    strict: Range

    def holds_strictly(self, solution: Sequence[int]) -> bool:
        lower, upper = self.strict
        return lower <= sum(value * solution[at] for at, value in self.terms.items()) <= upper


@dataclass(frozen=True)
class Rounded:
    """Coefficients that were divided to keep their sum within a limit."""

    terms: Terms
    divisor: int
    error: int
    """The most by which that can move the sum, before the division."""


@dataclass(frozen=True)
class ScaledRow:
    """A row in multiples of `unit`, which makes its coefficients whole, however large they get."""

    name: str
    terms: Terms
    lower: Limit
    upper: Limit
    unit: Number
    largest: float
    """The size of the largest coefficient in the source."""
    integer: bool
    """Whether all its columns are."""

    @classmethod
    def of(cls, row: Row, columns: Sequence[Column], steps: Sequence[Number]) -> "ScaledRow":
        terms = {}
        constant: Number = 0
        for at, value in row.terms.items():
            fixed = columns[at].constant
            if fixed is None:
                terms[at] = value * steps[at]
            else:
                constant += value * fixed
        unit = common_step(terms.values()) or 1
        return cls(
            name=row.name,
            terms={at: value // unit for at, value in terms.items()},
            lower=None if row.lower is None else quotient(row.lower - constant, unit),
            upper=None if row.upper is None else quotient(row.upper - constant, unit),
            unit=unit,
            largest=float(max(map(magnitude, row.terms.values()), default=1)),
            integer=all(columns[at].integer for at in terms),
        )

    def wide_side(self, side: Number, cancelling: int) -> int:
        """Of `terms <= side`, where terms of either sign can cancel up to that much."""
        unit = float(self.unit)
        sums = float(magnitude(side) + cancelling) * unit
        # A row of tiny numbers must not hold merely because they are tiny.
        size = min(max(self.largest, sums), 1)
        return floor_with_slack(side, (WIDE_SLACK * size + WIDE_SHARE * sums) / unit)

    def rounded(self, ranges: Sequence[Range], limit: int) -> Rounded:
        reach = sum(abs(value) * _size(ranges[at]) for at, value in self.terms.items())
        divisor = reach // limit + 1
        if divisor == 1:
            return Rounded(self.terms, divisor, error=0)
        terms = {at: round(Fraction(value, divisor)) for at, value in self.terms.items()}
        losses = {at: abs(value - divisor * terms[at]) for at, value in self.terms.items()}
        error = sum(loss * _size(ranges[at]) for at, loss in losses.items())
        return Rounded(terms, divisor, error)

    def whole(self, ranges: Sequence[Range]) -> WholeRow:
        rounded = self.rounded(ranges, LARGEST_SUM)
        positive, negative = _largest_parts(self.terms, ranges)
        # This is out of reach, as rounding at most doubles a coefficient.
        far = 2 * (positive + negative) // rounded.divisor + 1

        def readings(side: Limit) -> tuple[int, int]:
            """Of `terms <= side`. Each allows for the worst that the rounding can do to it."""
            if side is None:
                return far, far
            wide = self.wide_side(side, min(positive, negative)) + rounded.error
            strict = self._strict_side(side) - rounded.error
            return min(wide // rounded.divisor, far), min(strict // rounded.divisor, far)

        wide_upper, strict_upper = readings(self.upper)
        wide_lower, strict_lower = readings(None if self.lower is None else -self.lower)
        return WholeRow(
            label=f"row {self.name}",
            terms=rounded.terms,
            wide=(-wide_lower, wide_upper),
            strict=(-strict_lower, strict_upper),
        )

    def _strict_side(self, side: Number) -> int:
        if not self.integer:
            return floor(side)  # the checks would take back what a continuous column gained
        absolute = STRICT_SLACK * min(self.largest, 1) / float(self.unit)
        return floor_with_slack(side, absolute + _STRICT_SHARE * abs(float(side)))


def floor_with_slack(side: Number, slack: float) -> int:
    if isinstance(side, int):
        return side + floor(slack)
    return floor(side + Fraction(slack))


def _size(bounds: Range) -> int:
    lower, upper = bounds
    return max(1, -lower, upper)


def _largest_parts(terms: Terms, ranges: Sequence[Range]) -> tuple[int, int]:
    """The most that the positive terms can add up to, and the negative ones."""
    positive = 0
    negative = 0
    for at, value in terms.items():
        lower, upper = ranges[at]
        positive += max(value * lower, value * upper, 0)
        negative -= min(value * lower, value * upper, 0)
    return positive, negative
