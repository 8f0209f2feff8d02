"""Dates in cells. Whether 03/04 is in March or April is told by the other rows, or asked."""

import re
from collections.abc import Iterable
from datetime import datetime, time, timedelta

from icftosp.books.date_text import ANY_ORDER, COMPACT, ZONE, Moment, readings
from icftosp.books.number_formats import read_format
from icftosp.books.sheet import Cell, Sheet
from icftosp.books.units import plain
from icftosp.books.vocabulary.dates import MONTHS

_EXCEL_EPOCH = datetime(1899, 12, 30)
_SERIAL = re.compile(r"(?P<days>\d{5})([.,]\d+)?")
_SERIALS = range(43_831, 54_789)  # the years 2020 to 2049, as Excel counts days
_SECONDS_IN_A_DAY = 86_400
_LEAP_YEAR = 2024  # in which every day without a year exists


def is_calendar_date(cell: Cell) -> bool:
    if isinstance(cell.value, datetime):
        return True
    is_short_number = cell.text.isdigit() and len(cell.text) < len("YYYYMMDD")
    return not is_short_number and bool(readings(cell.text, _LEAP_YEAR))


def could_be_compact(cell: Cell) -> bool:
    """As 261222, or 1151222 in Taiwan, is 22 December 2026."""
    return bool(COMPACT.fullmatch(cell.text) and readings(cell.text, _LEAP_YEAR))


def zone_of(cell: Cell) -> str | None:
    found = ZONE.search(plain(cell.text))
    return found["zone"].upper() if found else None


def could_be_serial(cell: Cell) -> bool:
    found = _SERIAL.fullmatch(cell.text)
    return found is not None and int(found["days"]) in _SERIALS


def from_serial(cell: Cell) -> Moment:
    days = float(cell.text.replace(",", "."))
    when = _EXCEL_EPOCH + timedelta(seconds=round(_SECONDS_IN_A_DAY * days))
    return Moment(when, has_time=not days.is_integer())


class Dates:
    def __init__(
        self, sheet: Sheet, cells: Iterable[Cell], start: datetime, order: str | None
    ) -> None:
        """`cells` are all that may hold dates."""
        self._sheet = sheet
        self._start = start
        self._by_text: dict[str, dict[str, Moment]] = {}
        self._orders = {order} if order else self._orders_that_fit(cells)

    @property
    def order(self) -> str | None:
        """That of day, month and year, if the texts leave only one."""
        return next(iter(self._orders)) if len(self._orders) == 1 else None

    def read(self, cell: Cell, heading: str) -> Moment:
        if isinstance(cell.value, datetime):
            has_time = cell.value.time() != time.min or read_format(cell.format).has_time
            return Moment(cell.value, has_time)
        if could_be_serial(cell):
            return from_serial(cell)
        by_order = self._readings(cell.text)
        if not by_order:
            cause = f"{cell.text!r:.60} is not a date; write it as 2026-12-21 08:00"
            raise self._sheet.error(cell, cause, heading)
        allowed = {*self._orders, ANY_ORDER}
        fitting = {moment for order, moment in by_order.items() if order in allowed}
        if len(fitting) == 1:
            return fitting.pop()
        if not fitting:
            cause = (
                f"{cell.text!r} is {_choices(by_order.values())}, "
                "against the order that the other dates or --date-order give"
            )
            raise self._sheet.error(cell, cause, heading)
        if any(month in plain(cell.text) for month in MONTHS):
            # 28-Dec-26 has the year last, unless another row shows that it comes first.
            return by_order["dmy"]
        cause = (
            f"{cell.text!r} could be {_choices(fitting)}; say --date-order dmy or --date-order mdy"
        )
        raise self._sheet.error(cell, cause, heading)

    def _orders_that_fit(self, cells: Iterable[Cell]) -> set[str]:
        orders = {"dmy", "mdy", "ymd"}
        for text in {cell.text for cell in cells if not cell.value}:
            by_order = self._readings(text)
            # A date that shows its own order, as 2026-12-21 does, says nothing of the others.
            if by_order and ANY_ORDER not in by_order:
                orders.intersection_update(by_order)
        return orders

    def _readings(self, text: str) -> dict[str, Moment]:
        """A date without a year falls in the year that puts it nearest to the start."""
        if text not in self._by_text:
            year = self._start.year
            nearest = dict(readings(text, year))
            for other_year in (year + 1, year - 1):
                for order, moment in readings(text, other_year).items():
                    if order in nearest:
                        nearest[order] = min(nearest[order], moment, key=self._distance)
            self._by_text[text] = nearest
        return self._by_text[text]

    def _distance(self, moment: Moment) -> timedelta:
        return abs(moment.when - self._start)


def _choices(moments: Iterable[Moment]) -> str:
    return " or ".join(f"{when.day} {when:%B %Y}" for when, _ in sorted(set(moments)))
