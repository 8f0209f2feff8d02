"""A model in exact numbers, for arguments that a rounding error would void."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import isinf, ulp

from icftosp.milp.model import Model

Number = int | Fraction
Limit = Number | None
"""A bound or a side. None is infinite."""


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


def rational(model: Model) -> tuple[list[Column], list[Row]]:
    columns = [
        Column(name.decode(), meant(cost), _limit(lower), _limit(upper), bool(integer))
        for name, cost, lower, upper, integer in zip(
            model.column_names,
            model.objective,
            model.lower,
            model.upper,
            model.integer,
            strict=True,
        )
    ]
    matrix = model.matrix.tocsr()
    entries = list(zip(matrix.indices.tolist(), map(meant, matrix.data.tolist()), strict=True))
    rows = [
        Row(
            name.decode(),
            {at: value for at, value in entries[start:end] if value},
            _limit(lower),
            _limit(upper),
        )
        for name, (start, end), lower, upper in zip(
            model.row_names, pairwise(matrix.indptr), model.row_lower, model.row_upper, strict=True
        )
    ]
    return columns, rows


@lru_cache(maxsize=1 << 16)
def meant(value: float) -> Number:
    """The number that a float stands for: 1/3 for 0.3333333333333333, 3/10 for 0.1 + 0.2, and else its digits."""
    digits = Fraction(str(value))
    simple = digits.limit_denominator(1000)
    number = simple if abs(simple - digits) <= min(4 * ulp(value), 1e-10) else digits
    return (
        number.numerator if number.denominator == 1 else number
    )  # plain integers are many times faster


def _limit(value: float) -> Limit:
    return None if isinf(value) else meant(value)
