"""A model in exact numbers, for arguments that a rounding error would void."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import gcd, isinf, lcm

from icftosp.milp.model import Model

Number = int | Fraction
"""An int wherever it is whole, since those are many times faster."""
Limit = Number | None
"""A bound or a side. None is infinite."""

_LARGEST_DENOMINATOR = 1000
_SHORT_DIGITS = 12
_RELATIVE_ROUNDING = 1e-14
"""What arithmetic, or a writer that keeps 15 digits, may have done to a number."""
_MOST_ROUNDING = 1e-10


@dataclass(frozen=True)
class Row:
    name: str
    terms: dict[int, Number]
    lower: Limit
    upper: Limit


@dataclass(frozen=True)
class Column:
    name: str
    cost: Number
    lower: Limit
    upper: Limit
    integer: bool

    @property
    def constant(self) -> Number | None:
        """The value of a continuous column that is fixed."""
        if self.integer or self.lower != self.upper:
            return None
        return self.lower


def rational(model: Model) -> tuple[list[Column], list[Row]]:
    return _columns(model), _rows(model)


@lru_cache(maxsize=1 << 16)
def meant(value: float) -> Number:
    """What a float stands for: 1/3 for 0.333333333333333, 3/10 for 0.1 + 0.2, else its digits."""
    digits = Fraction(str(value))
    fraction = digits.limit_denominator(_LARGEST_DENOMINATOR)
    decimal = Fraction(f"{value:.{_SHORT_DIGITS}g}")
    rounding = min(_RELATIVE_ROUNDING * abs(value), _MOST_ROUNDING)
    for simple in (decimal, fraction):
        if abs(simple - digits) <= rounding:
            return _plain(simple)
    return _plain(digits)


def magnitude(number: Number) -> Number:
    """`abs`, which type checkers cannot follow through a union."""
    return number if number >= 0 else -number


def quotient(number: Number, divisor: Number) -> Number:
    if divisor == 1:
        return number
    return _plain(Fraction(number, divisor))


def common_step(numbers: Iterable[Number]) -> Number:
    """The largest number of which all are whole multiples. It is 0 if all are 0."""
    numerator = 0
    denominator = 1
    for number in numbers:
        numerator = gcd(numerator, number.numerator)
        denominator = lcm(denominator, number.denominator)
    return quotient(numerator, denominator)


def _columns(model: Model) -> list[Column]:
    return [
        Column(
            name=name.decode(),
            cost=meant(model.objective[at]),
            lower=_limit(model.lower[at]),
            upper=_limit(model.upper[at]),
            integer=bool(model.integer[at]),
        )
        for at, name in enumerate(model.column_names)
    ]


def _rows(model: Model) -> list[Row]:
    matrix = model.matrix.tocsr()
    values = map(meant, matrix.data.tolist())
    entries = list(zip(matrix.indices.tolist(), values, strict=True))
    rows = []
    for number, (start, end) in enumerate(pairwise(matrix.indptr)):
        row = Row(
            name=model.row_names[number].decode(),
            terms={at: value for at, value in entries[start:end] if value},
            lower=_limit(model.row_lower[number]),
            upper=_limit(model.row_upper[number]),
        )
        rows.append(row)
    return rows


def _limit(value: float) -> Limit:
    return None if isinf(value) else meant(value)


def _plain(number: Fraction) -> Number:
    return number.numerator if number.denominator == 1 else number
