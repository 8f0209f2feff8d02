"""Whether a cost or a profit that does not say so is for each unit or for the whole lot."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from statistics import median

from icftosp.books.columns import Column, option
from icftosp.books.numbers import Numbers
from icftosp.books.options import Findings
from icftosp.books.sheet import Row
from icftosp.errors import InputError

Lots = Sequence[tuple[Row, int]]
"""Each row with its lot size."""
_LEAST_SHARE = 0.02
_MOST_SHARE = {"cost": 2.0, "profit": 1.001}
"""Of the price. Between these and the least, a figure is credible."""


def with_basis(
    column: Column, price: Column, numbers: Numbers, lots: Lots, findings: Findings
) -> Column:
    """The column, as a figure for the lot if only that is credible beside the price."""
    shares = list(_shares(column, price, numbers, lots))
    if not shares:
        return column
    as_unit = median(share * size for share, size in shares)
    as_lot = median(share for share, _ in shares)
    if column.unit.has_basis:
        _check_price(column, price, as_lot if column.unit.per_lot else as_unit, findings)
        return column
    most = _MOST_SHARE[column.meaning]
    if as_unit == as_lot or not _LEAST_SHARE <= as_lot <= most:
        return column
    per_lot = replace(column, unit=replace(column.unit, per_lot=True))
    per_unit = replace(column, unit=replace(column.unit, each=True))
    taken = per_lot if as_unit > most else per_unit
    basis = "the whole lot" if taken is per_lot else "each unit"
    text = (
        f'"{column.heading.text}" was taken to be for {basis}, '
        f'by its size beside "{price.heading.text}".'
    )
    if taken is per_lot and price.unit.per_lot:
        findings.notes.append(text)
    elif taken is per_lot or price.unit.per_lot:
        choices = " or ".join(option(column.heading, way.reading) for way in (per_unit, per_lot))
        findings.warnings.append(f"{text} Say {choices}.")
    return taken


def _check_price(column: Column, price: Column, share: float, findings: Findings) -> None:
    if price.unit.has_basis or column.meaning != "cost" or not 0 < share < _LEAST_SHARE:
        return
    per_lot = replace(price, unit=replace(price.unit, per_lot=True))
    per_unit = replace(price, unit=replace(price.unit, each=True))
    findings.warnings.append(
        f'"{price.heading.text}" was read as the price of each unit, which makes it '
        f'{1 / share:,.0f} times "{column.heading.text}". Say '
        f"{option(price.heading, per_lot.reading)} or {option(price.heading, per_unit.reading)}."
    )


def _shares(
    column: Column, price: Column, numbers: Numbers, lots: Lots
) -> Iterator[tuple[float, int]]:
    """Each row's figure as a share of its whole lot's price, with the lot's size."""
    for row, size in lots:
        with suppress(InputError, ZeroDivisionError):
            of_lot = _amount(price, row, numbers) * size / price.unit.pieces(size)
            figure = _amount(column, row, numbers) / (column.unit.per_pieces or 1)
            yield figure / of_lot, size


def _amount(column: Column, row: Row, numbers: Numbers) -> float:
    value, own = numbers.read(column.of(row), "", "scale", signed=True)
    return value * (own.scale or column.unit.scale or 1)
