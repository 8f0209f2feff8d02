"""Further columns that only repeat what the used ones give, such as a lot's total time."""

import math
from collections.abc import Callable, Sequence

from icftosp.books.columns import Column
from icftosp.books.headings import Header
from icftosp.books.lot_times import time_as_written
from icftosp.books.numbers import Numbers
from icftosp.books.sheet import Cell, Row
from icftosp.errors import InputError
from icftosp.problem.instance import Order

_ROUNDING = 0.03


def repeating_columns(
    header: Header, numbers: Numbers, rows: Sequence[Row], orders: Sequence[Order]
) -> set[int]:
    """The numbers of those that agree with the orders as they were read."""

    def amount(cell: Cell, scale: float | None = None) -> float:
        value, own = numbers.read(cell, "", "scale", signed=True)
        return value * (own.scale or scale or 1)

    def each(column: Column, row: Row, order: Order) -> float:
        return amount(column.of(row), column.unit.scale) / column.unit.pieces(order.lot_size)

    def holds(pair: Callable[[Row, Order], tuple[float, float]]) -> bool:
        try:
            return all(math.isclose(*both, rel_tol=_ROUNDING) for both in map(pair, rows, orders))
        except InputError:
            return False

    def is_time(column: Column) -> bool:
        return holds(
            lambda row, order: (
                time_as_written(header, numbers, column, row, order.lot_size),
                order.unit_time,
            )
        )

    def is_profit(column: Column) -> bool:
        return holds(lambda row, order: (each(column, row, order), order.unit_profit))

    def is_lot_total(heading: Cell, of: Column) -> bool:
        return holds(
            lambda row, order: (
                amount(row.at(heading.column)),
                each(of, row, order) * order.lot_size,
            )
        )

    times = filter(is_time, header.every("time", "rate"))
    profits = filter(is_profit, header.every("profit"))
    found = {column.heading.column for column in (*times, *profits)}
    money = header.clearest("price", "cost", "profit")
    headings = [*header.unknown, *(column.heading for column in header.every("profit"))]
    found.update(cell.column for cell in headings if any(is_lot_total(cell, of) for of in money))
    return found
