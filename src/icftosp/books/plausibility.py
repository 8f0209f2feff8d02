"""Asks whether a book makes sense as it was read, and names the reading that is likeliest wrong."""

import math
from dataclasses import replace
from statistics import median
from typing import Any

from icftosp.books.columns import Column, option
from icftosp.books.date_columns import is_on_the_calendar
from icftosp.books.options import BookOptions, Findings
from icftosp.books.units import described
from icftosp.books.vocabulary.units import TIME_NAMES
from icftosp.problem.instance import MAX_NUMBER, Instance, Order
from icftosp.problem.uptime import Uptime

_SLIVER = 0.04
"""Of the testers' time. Hours that are read as minutes make a sixtieth of a full book."""
_OVERLOAD = 15
"""Times the testers' time. Seconds that are read as minutes make sixty times a full book."""
_LARGE_LOT = 100
_LARGE_UNIT_PROFIT = 50
_SHORT_SETUP = 5
_LONG_SETUP = 600
_TINY_SHARE = 0.05
_LONGEST_IN_HOURS = 12
_HOURS_IN_A_WEEK = 168


def warn_if_implausible(instance: Instance, options: BookOptions, findings: Findings) -> None:
    book = _Book(instance, options, findings)
    about_time = book.nothing_fits() or book.sliver() or book.overload() or book.too_late()
    doubts = (about_time, book.odd_setups(), book.losses() or book.windfall())
    findings.warnings.extend(filter(None, doubts))


def _instead(column: Column, **unit: Any) -> str:
    """How the column was read, and the option that reads it in another unit."""
    other = replace(column, unit=replace(column.unit, **unit))
    return (
        f'"{column.heading.text}" was read as {described(column.meaning, column.unit)}; if it is '
        f"{described(other.meaning, other.unit)}, give {option(column.heading, other.reading)}"
    )


def _per_lot(column: Column) -> str:
    return _instead(column, per_lot=True, per_pieces=None, each=False)


def _next_unit(column: Column, step: int) -> float:
    """The unit of time that is one longer or shorter than the column's, or else minutes."""
    units = sorted(TIME_NAMES)
    position = units.index(column.unit.minutes or 1) + step
    return units[position] if 0 <= position < len(units) else 1.0


def _or_confirm(column: Column, **unit: Any) -> str:
    said = replace(column, unit=replace(column.unit, **unit))
    return f"If it was read rightly, give {option(column.heading, said.reading)}."


class _Book:
    """Each question gives a warning, or nothing."""

    def __init__(self, instance: Instance, options: BookOptions, findings: Findings) -> None:
        self._instance = instance
        self._options = options
        self._orders = instance.orders
        self._tables = findings.tables
        used = (column for table in reversed(findings.tables) for column in table.used)
        self._columns = {column.meaning: column for column in used}
        self._time = self._columns.get("time") or self._columns["rate"]
        self._lot_size = median(order.lot_size for order in self._orders)
        self._lot_time = median(order.duration for order in self._orders)
        work = math.fsum(order.duration for order in self._orders)
        capacity = math.fsum(
            float(Uptime.of(tester.downtime).worked(tester.capacity)) for tester in instance.floor
        )
        self._load = work / capacity if capacity else 1.0

    def _most(self, count: int) -> bool:
        return count > len(self._orders) / 2

    def nothing_fits(self) -> str | None:
        capacity = self._instance.capacity
        too_long = sum(order.duration > capacity for order in self._orders)
        if not capacity or not self._most(too_long):
            return None
        doubt = "Most orders take longer than a tester has."
        could_be_hours = capacity <= _HOURS_IN_A_WEEK and self._lot_time <= 60 * capacity
        if self._options.capacity and could_be_hours:
            return (
                f"{doubt} The capacity is in minutes; for hours, give --capacity {60 * capacity:g}."
            )
        return f"{doubt} {self._shorter_times()}."

    def overload(self) -> str | None:
        is_said = self._time.unit.minutes or self._time.unit.clock or self._time.meaning == "rate"
        if self._load < _OVERLOAD or is_said or self._lot_size < _LARGE_LOT:
            return None
        return (
            f"The orders would take {self._load:,.0f} times the testers' time. "
            f"{self._shorter_times()}. {_or_confirm(self._time, minutes=1.0)}"
        )

    def _shorter_times(self) -> str:
        time = self._time
        if time.meaning == "rate":
            return _instead(time, scale=1000) if not time.unit.scale else _instead(time, scale=None)
        could_be_per_lot = not time.unit.per_lot and self._lot_size > 1
        could_be_seconds = not time.unit.minutes and self._lot_time / 60 <= self._instance.capacity
        if could_be_per_lot and not could_be_seconds:
            return _per_lot(time)
        return _instead(time, minutes=_next_unit(time, -1))

    def sliver(self) -> str | None:
        time = self._time
        quantity = self._columns.get("quantity")
        is_confirmed = any(column and column.is_confirmed for column in (time, quantity))
        if self._load >= _SLIVER or is_confirmed:
            return None
        doubt = f"All the orders together fill only {100 * self._load:.2g}% of the testers' time."
        are_lots_small = quantity and not quantity.unit.scale and self._lot_size < _LARGE_LOT
        if quantity and are_lots_small and not time.unit.per_lot:
            other = _instead(quantity, scale=1000, each=False)
            return f"{doubt} {other}. {_or_confirm(quantity, each=True)}"
        if time.meaning == "rate":
            per_minutes = time.unit.per_minutes or 60
            other = _instead(time, per_minutes=1440.0 if per_minutes == 60 else 60.0)
            return f"{doubt} {other}. {_or_confirm(time, per_minutes=per_minutes)}"
        other = _instead(time, minutes=_next_unit(time, 1), clock=None)
        return f"{doubt} {other}. {_or_confirm(time, minutes=time.unit.minutes or 1.0)}"

    def too_late(self) -> str | None:
        missed = sum(map(_is_due_too_soon, self._orders))
        unreleased = sum(order.release >= self._instance.capacity > 0 for order in self._orders)
        if self._most(missed):
            doubt = "Most orders are due before they could end."
            column = self._columns.get("due") or self._columns["deadline"]
        elif self._most(unreleased):
            doubt = "Most orders are released after the testers' time has ended."
            column = self._columns["release"]
        else:
            return None
        start = self._options.start
        rows = next(table.rows for table in self._tables if column in table.used)
        if start and is_on_the_calendar(column, rows):
            return (
                f"{doubt} The plan was taken to begin on {start.day} {start:%B %Y at %H:%M}; if "
                f'that is wrong, change --start, or if "{column.heading.text}" has its days and '
                "months the other way round, give --date-order."
            )
        if not column.unit.minutes and not column.mapped:
            return None  # its bare numbers have had their warning
        other = _next_unit(column, -1 if column.meaning == "release" else 1)
        return f"{doubt} {_instead(column, minutes=other)}."

    def odd_setups(self) -> str | None:
        column = self._columns.get("setup")
        if not column or column.unit.parts or self._options.setup_unit:
            return None
        times = [time for row in self._instance.setup for time in row if 0 < time < MAX_NUMBER]
        if not times:
            return None
        usual = median(times)
        is_short = usual <= _SHORT_SETUP and max(times) <= _LONGEST_IN_HOURS
        if is_short and usual < _TINY_SHARE * self._lot_time:
            size = "short"
            other = "hours, give --setup-unit h"
        elif usual >= _LONG_SETUP and usual > self._lot_time:
            size = "long"
            other = "seconds, give --setup-unit s"
        else:
            return None
        return (
            f"Setups of about {round(usual, 2):,g} minutes are unlikely: they are very {size} "
            f"beside lots of about {self._lot_time:,.0f}. They have no unit, and were read as "
            f"minutes; if they are {other}, and else --setup-unit min."
        )

    def losses(self) -> str | None:
        losing = sum(order.unit_profit <= 0 for order in self._orders)
        if not self._most(losing):
            return None
        doubt = "Most orders lose money, or earn nothing."
        if losing == len(self._orders):
            doubt = "Every order loses money, or earns nothing."
        cost = self._columns.get("cost")
        price = self._columns.get("price")
        if cost and not cost.unit.per_lot and self._lot_size > 1:
            return f"{doubt} {_per_lot(cost)}."
        if cost and price and price.unit.per_lot:
            return f"{doubt} {_instead(price, per_lot=None, each=True)}."
        if cost and price and not price.unit.scale:
            return f"{doubt} {_instead(price, scale=1000)}."
        column = (
            self._columns.get("profit") or self._columns.get("margin") or self._columns["price"]
        )
        return (
            f'{doubt} The profit was taken from "{column.heading.text}"; '
            "check its signs, or name another column with --column."
        )

    def windfall(self) -> str | None:
        column = self._columns.get("profit") or self._columns["price"]
        profit = median(order.unit_profit for order in self._orders)
        if column.unit.has_basis or self._lot_size < _LARGE_LOT or profit < _LARGE_UNIT_PROFIT:
            return None
        return (
            f"A profit of about {profit:,.0f} on each unit is unlikely in lots of about "
            f"{self._lot_size:,.0f}. {_per_lot(column)}. {_or_confirm(column, each=True)}"
        )


def _is_due_too_soon(order: Order) -> bool:
    end = order.release + order.duration
    return any(date is not None and date < end for date in (order.due, order.deadline))
