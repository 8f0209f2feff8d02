"""Further columns that only repeat what the used ones give, such as a lot's total time."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from icftosp.books.columns import Column, Evidence, Rank
from icftosp.books.headings import Header
from icftosp.books.lot_times import time_as_written
from icftosp.books.numbers import Numbers
from icftosp.books.sheet import Row
from icftosp.books.units import Unit
from icftosp.errors import InputError
from icftosp.problem.instance import Order

Figure = Callable[[Row, Order], float]
"""Gives a row's figure for each unit."""
_ROUNDING = 0.03
_MONEY = ("profit", "price", "cost")


def repeating_columns(
    header: Header, numbers: Numbers, used: Sequence[Column], lots: Sequence[tuple[Row, Order]]
) -> set[int]:
    """The numbers of those that agree with the orders as they were read."""

    def agree(one: Figure, other: Figure) -> bool:
        try:
            return all(math.isclose(one(*lot), other(*lot), rel_tol=_ROUNDING) for lot in lots)
        except InputError:
            return False

    claims = _claims(header, numbers, used)
    return {column.heading.column for column, one, other in claims if agree(one, other)}


def _claims(
    header: Header, numbers: Numbers, used: Sequence[Column]
) -> Iterator[tuple[Column, Figure, Figure]]:
    """Each unused column, with its figure and one that it may be a copy of."""

    def time(column: Column, row: Row, order: Order) -> float:
        return time_as_written(header, numbers, column, row, order.lot_size)

    def money(column: Column, row: Row, order: Order) -> float:
        value, own = numbers.read(column.of(row), "", "scale", signed=True)
        return value * (own.scale or column.unit.scale or 1) / column.unit.pieces(order.lot_size)

    originals = header.clearest("price", "cost")
    known: dict[str, Figure] = {column.meaning: partial(money, column) for column in originals}
    known["profit"] = lambda _, order: order.unit_profit
    no_copies = {column.heading.column for column in (*used, *originals)}
    for column in header.every("time", "rate", *_MONEY):
        if column.heading.column in no_copies:
            continue
        if column.meaning not in _MONEY:
            yield column, partial(time, column), lambda _, order: order.unit_time
            continue
        yield column, partial(money, column), known[column.meaning]
        if not column.unit.has_basis:
            per_lot = replace(column, unit=replace(column.unit, per_lot=True))
            yield column, partial(money, per_lot), known[column.meaning]
    for heading in header.unknown:
        total = Column(heading, "price", Rank(Evidence.CELLS), Unit(per_lot=True))
        for figure in known.values():
            yield total, partial(money, total), figure
