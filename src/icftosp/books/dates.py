"""Calendar dates as people write them. Whether 03/04 is in March or April is told by the other rows, or asked."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from icftosp.books.sheet import Cell, Sheet
from icftosp.books.units import plain

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()
_TIME = re.compile(
    r"t?(上午|下午)?\s*(?<!\d)(\d{1,2})(?:[:时点](\d\d)分?|[时点]|(?=\s*[ap]\.?m))(?::(\d\d)(?:\.\d+)?)?\s*([ap])?\.?m?\.?\s*$"
)
_ZONE = re.compile(r"(?<=:\d\d)(\.\d+)? ?(z|utc|gmt|[-+][01]\d:?[03]0)$")
_COMPACT = re.compile(r"(20\d\d|1[12]\d|[23]\d)(\d\d)(\d\d)")
_WEEKDAY = re.compile(
    r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|\(?(星期|周)?[一二三四五六]\)?|\((星期|周)?日\)|星期日"
)
_EXCEL_EPOCH = datetime(1899, 12, 30)
_SERIALS = range(43_831, 54_789)  # the years 2020 to 2049, as Excel counts days
_MINGUO = 1911  # Taiwan's year 115 is 2026
_PLAUSIBLE_YEARS = 2


class Moment(NamedTuple):
    when: datetime
    has_time: bool


def is_calendar_date(cell: Cell) -> bool:
    is_short_number = cell.text.isdigit() and len(cell.text) < 8
    return isinstance(cell.value, datetime) or (
        not is_short_number and bool(_readings(cell.text, 2024))
    )


def could_be_compact(cell: Cell) -> bool:
    """As 261222, or 1151222 in Taiwan, is 22 December 2026."""
    return bool(_COMPACT.fullmatch(cell.text) and _readings(cell.text, 2024))


def zone_of(cell: Cell) -> str | None:
    found = _ZONE.search(plain(cell.text))
    return found and found[2].upper()


def could_be_serial(cell: Cell) -> bool:
    return bool(re.fullmatch(r"\d{5}([.,]\d+)?", cell.text)) and int(cell.text[:5]) in _SERIALS


def from_serial(cell: Cell) -> Moment:
    days = float(cell.text.replace(",", "."))
    return Moment(_EXCEL_EPOCH + timedelta(seconds=round(86_400 * days)), not days.is_integer())


class Dates:
    def __init__(
        self, sheet: Sheet, cells: Iterable[Cell], start: datetime, order: str | None
    ) -> None:
        """`cells` are all that may hold dates."""
        self._sheet, self._start = sheet, start
        options = [
            self._readings(text).keys() for text in {cell.text for cell in cells if not cell.value}
        ]
        # Only a date that can be read one way or another, and is here read just one, settles the others.
        self._orders = (
            {order}
            if order
            else {"dmy", "mdy", "ymd"}.intersection(
                *(own for own in options if own and "any" not in own)
            )
        )

    def _readings(self, text: str) -> dict[str, Moment]:
        """A date without a year falls in the year that puts it nearest to the start."""
        by_year = [_readings(text, self._start.year + step) for step in (0, 1, -1)]
        return {
            order: min(
                (own[order] for own in by_year if order in own),
                key=lambda moment: abs(moment.when - self._start),
            )
            for order in by_year[0]
        }

    def read(self, cell: Cell, heading: str) -> Moment:
        if isinstance(cell.value, datetime):
            return Moment(
                cell.value, cell.value.time() != datetime.min.time() or "h" in cell.format.lower()
            )
        readings = self._readings(cell.text)
        if not readings:
            raise self._sheet.error(
                cell, f"{cell.text!r:.60} is not a date; write it as 2026-12-21 08:00", heading
            )
        fitting = {
            moment for order, moment in readings.items() if order in self._orders or order == "any"
        }
        if len(fitting) == 1:
            return fitting.pop()
        if fitting and any(month in plain(cell.text) for month in _MONTHS):
            return readings[
                "dmy"
            ]  # 28-Dec-26 has the year last, unless another row shows that it comes first
        choices = " or ".join(
            f"{moment.when.day} {moment.when:%B %Y}"
            for moment in sorted(fitting or set(readings.values()))
        )
        if fitting:
            cause = f"{cell.text!r} could be {choices}; say --date-order dmy or --date-order mdy"
        else:
            cause = f"{cell.text!r} is {choices}, against the order that the other dates or --date-order give"
        raise self._sheet.error(cell, cause, heading)


@lru_cache(maxsize=8192)
def _readings(text: str, this_year: int) -> dict[str, Moment]:
    """By the order of day, month and year that gives each. The key is "any" where the text itself shows the order."""
    text, time = _ZONE.sub("", plain(text).removeprefix("'")), timedelta()
    if clock := _TIME.search(text):
        hour, half = int(clock[2]), {"上午": "a", "下午": "p"}.get(clock[1], clock[5])
        if hour > 24 or int(clock[3] or 0) > 59:
            return {}
        time = timedelta(
            hours=hour % 12 + 12 * (half == "p") if half and hour <= 12 else hour,
            minutes=int(clock[3] or 0),
            seconds=int(clock[4] or 0),
        )
        text = text[: clock.start()]
    found = {}
    for order, (year, month, day) in _days(_WEEKDAY.sub(" ", text).strip(" ,"), this_year).items():
        with suppress(ValueError):
            found[order] = Moment(datetime(year, month, day) + time, bool(clock))
    return found


def _days(text: str, this_year: int) -> dict[str, tuple[int, int, int]]:
    if compact := _COMPACT.fullmatch(text):
        return {"any": (_full_year(compact[1]), int(compact[2]), int(compact[3]))}
    parts = re.findall(
        r"\d+|[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|[年月日号]|民国|民國", " ", text)
    )
    named = [_MONTHS.index(part[:3]) + 1 for part in parts if part[:3] in _MONTHS]
    numbers = [part for part in parts if part.isascii() and part.isdigit() and len(part) <= 4]
    # Two bare numbers need a slash or 月, or 1.5 would be a day in May.
    if (
        len(named) > 1
        or len(named) + len(numbers) != len(parts)
        or len(parts) not in (2, 3)
        or (len(parts) == 2 and not named and not re.search("[/月-]", text[1:]))
    ):
        return {}
    values = list(map(int, numbers))
    if named and len(parts) == 3 and parts[1].isalpha() and max(values) < 100:
        day_first, year_first = (
            (2000 + year, named[0], day) for day, year in (values, values[::-1])
        )
        return _plausible({"dmy": day_first, "mdy": day_first, "ymd": year_first}, this_year)
    if named:
        day, year = (
            (values[0], this_year)
            if len(values) == 1
            else values[::-1]
            if len(numbers[0]) == 4
            else values
        )
        return {"any": (year + 2000 * (year < 100), named[0], day)}
    if len(values) == 2:
        a, b = values
        return (
            {"any": (this_year, a, b)}
            if "月" in text
            else {"dmy": (this_year, b, a), "mdy": (this_year, a, b), "ymd": (this_year, a, b)}
        )
    a, b, c = values
    if len(numbers[0]) > 2:
        return {"any": (_full_year(numbers[0]), b, c)}
    if len(numbers[2]) == 4:
        return {"dmy": (c, b, a), "mdy": (c, a, b)}
    return _plausible(
        {"dmy": (2000 + c, b, a), "mdy": (2000 + c, a, b), "ymd": (2000 + a, b, c)}, this_year
    )


def _full_year(digits: str) -> int:
    return int(digits) + {2: 2000, 3: _MINGUO}.get(len(digits), 0)


def _plausible(
    days: dict[str, tuple[int, int, int]], this_year: int
) -> dict[str, tuple[int, int, int]]:
    return {
        order: day for order, day in days.items() if abs(day[0] - this_year) <= _PLAUSIBLE_YEARS
    } or days
