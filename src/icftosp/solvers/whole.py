"""Restates a model in bounded whole numbers, and says whether anything may be lost by that."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from icftosp.milp.model import Model
from icftosp.solvers.grid import safe_steps
from icftosp.solvers.rational import Column, Number, Row, rational
from icftosp.solvers.whole_ranges import LARGEST_EXACT, bounds_in_steps, finite_ranges
from icftosp.solvers.whole_rows import (
    STRICT_SLACK,
    WIDE_SHARE,
    WIDE_SLACK,
    Range,
    ScaledRow,
    Terms,
    WholeRow,
)

_GUESSED_STEP = Fraction(1, 1000)
_HARMLESS_ROUNDING = Fraction(1, 10**7)
"""Of the objective, as a share of its smallest cost."""
_HARMLESS_GAIN = 1e-3
"""From the slack of a side, as a share of the largest cost."""


@dataclass(frozen=True)
class WholeModel:
    """Minimise `costs`. The objective of the source is `constant + unit × costs`."""

    source: Model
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

    def nearest(self, values: Mapping[str, float]) -> dict[int, int]:
        """The inverse of `values`, by position, for the columns that are given."""
        return {
            at: _within_64_bits(round((Fraction(values[name]) - origin) / step))
            for at, (name, origin, step) in enumerate(self.columns)
            if name in values
        }

    def worth(self, solution: Sequence[int]) -> float:
        """By the costs of the source, which were not rounded."""
        return float(self.source.objective @ list(self.values(solution).values()))

    def strained(self, solution: Sequence[int]) -> WholeRow | None:
        """The first row of which a solution meets only the wide sides."""
        for row in self.rows:
            if row.wide != row.strict and not row.holds_strictly(solution):
                return row
        return None


def whole_model(model: Model) -> WholeModel:
    columns, rows = rational(model)
    safe = safe_steps(columns, rows)
    steps = [safe.get(at, _GUESSED_STEP) for at in range(len(columns))]
    scaled = [ScaledRow.of(row, columns, steps) for row in rows]
    sign = -1 if model.maximize else 1
    objective = ScaledRow.of(_objective_row(columns, sign), columns, steps)

    bounds = [bounds_in_steps(each, steps[at], WIDE_SLACK) for at, each in enumerate(columns)]
    ranges, clamped = finite_ranges(columns, bounds, scaled, objective)
    bound_rows = list(_bound_rows(columns, steps, ranges))
    # An empty range would be an invalid model, so its row says that there is no solution.
    ranges = [(lower, max(lower, upper)) for lower, upper in ranges]
    costs = objective.rounded(ranges, LARGEST_EXACT)

    guessed = [column.name for at, column in enumerate(columns) if at not in safe]
    return WholeModel(
        source=model,
        ranges=ranges,
        rows=bound_rows + [row.whole(ranges) for row in scaled],
        costs=costs.terms,
        unit=sign * costs.divisor * objective.unit,
        constant=sum(column.cost * (column.constant or 0) for column in columns),
        columns=[(each.name, each.constant or 0, steps[at]) for at, each in enumerate(columns)],
        doubt=_doubt(guessed, clamped, objective, costs.error) or _drowned(columns, rows),
    )


def _within_64_bits(steps: int) -> int:
    return max(-2 * LARGEST_EXACT, min(steps, 2 * LARGEST_EXACT))


def _doubt(guessed: list[str], clamped: list[str], objective: ScaledRow, cost_error: int) -> str:
    if guessed:
        return f"continuous column {guessed[0]} is held to steps of {_GUESSED_STEP}"
    if clamped:
        return f"column {clamped[0]} has an infinite or huge bound, which is clamped"
    smallest_cost = min(map(abs, objective.terms.values()), default=0)
    if cost_error > _HARMLESS_ROUNDING * smallest_cost:
        return "the costs are rounded"
    return ""


def _drowned(columns: Sequence[Column], rows: Sequence[Row]) -> str:
    """A continuous column with a cost could profit, between two steps, from a huge side's slack."""
    harmless = _HARMLESS_GAIN * max((abs(float(each.cost)) for each in columns), default=0)
    costly = {at for at, each in enumerate(columns) if each.cost and not each.integer}
    for row in rows:
        for at in costly.intersection(row.terms):
            side = max(abs(float(row.lower or 0)), abs(float(row.upper or 0)))
            gain = WIDE_SHARE * side * abs(float(columns[at].cost / row.terms[at]))
            if gain > harmless:
                return f"column {columns[at].name} is lost in the rounding of row {row.name}"
    return ""


def _objective_row(columns: Sequence[Column], sign: int) -> Row:
    terms = {at: sign * column.cost for at, column in enumerate(columns) if column.cost}
    return Row("", terms, lower=None, upper=None)


def _bound_rows(
    columns: Sequence[Column], steps: Sequence[Number], ranges: Sequence[Range]
) -> Iterator[WholeRow]:
    """A row for each column whose range is empty, or reaches past its strict bounds."""
    for at, column in enumerate(columns):
        # The checks move a continuous column back within its bounds, which could break a row.
        slack = STRICT_SLACK if column.integer else 0
        strict_lower, strict_upper = bounds_in_steps(column, steps[at], slack)
        lower, upper = ranges[at]
        strict = (int(max(lower, strict_lower)), int(min(upper, strict_upper)))
        if lower > upper or strict != ranges[at]:
            yield WholeRow(f"a bound of column {column.name}", {at: 1}, ranges[at], strict)
