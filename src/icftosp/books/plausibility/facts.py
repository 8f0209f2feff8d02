"""What the questions know of a book, and the words in which they advise."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import median
from typing import Any

from icftosp.books.columns import Column, option
from icftosp.books.options import BookOptions, Table
from icftosp.books.units import described
from icftosp.problem.instance import Instance
from icftosp.problem.uptime import Uptime

LARGE_LOT = 100
"""From this size on, a lot's figure cannot pass for a unit's."""


class Facts:
    def __init__(self, instance: Instance, options: BookOptions, tables: Sequence[Table]) -> None:
        self.instance = instance
        self.options = options
        self.tables = tables
        self.orders = instance.orders
        used = (column for table in reversed(tables) for column in table.used)
        self.columns = {column.meaning: column for column in used}
        self.time = self.columns.get("time") or self.columns["rate"]
        self.lot_size = median(order.lot_size for order in self.orders)
        self.lot_time = median(order.duration for order in self.orders)
        work = math.fsum(order.duration for order in self.orders)
        capacity = math.fsum(
            float(Uptime.of(tester.downtime).worked(tester.capacity)) for tester in instance.floor
        )
        self.load = work / capacity if capacity else 1.0

    def most(self, count: int) -> bool:
        return count > len(self.orders) / 2


def instead(column: Column, **unit: Any) -> str:
    """How the column was read, and the option that reads it in another unit."""
    other = replace(column, unit=replace(column.unit, **unit))
    return (
        f'"{column.heading.text}" was read as {described(column.meaning, column.unit)}; if it is '
        f"{described(other.meaning, other.unit)}, give {option(column.heading, other.reading)}"
    )


def if_per_lot(column: Column) -> str:
    return instead(column, per_lot=True, per_pieces=None, each=False)


def or_confirm(column: Column, **unit: Any) -> str:
    said = replace(column, unit=replace(column.unit, **unit))
    return f"If it was read rightly, give {option(column.heading, said.reading)}."
