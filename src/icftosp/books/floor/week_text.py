"""Weekdays and times of day, as people write them."""

import re
from datetime import datetime, timedelta

from icftosp.books.date_text import readings
from icftosp.books.sheet import Cell
from icftosp.books.units import plain
from icftosp.books.vocabulary.dates import CHINESE_WEEK
from icftosp.books.vocabulary.floor import ALL_DAY, DAY_GROUPS, DAY_NAMES, THROUGH

DAY = 1440
WEEK = 7 * DAY
Hours = tuple[float, float]
"""From and to, in minutes since midnight."""

_LIST = re.compile(r"\s*(?:[,;/&+、\n]|\band\b)\s*")
_THROUGH = re.compile(THROUGH)
_BARE_CLOCK = re.compile(r"(?P<hour>\d\d?)(?:[.h]?(?P<minute>[0-5]\d))? ?h?")
_ANY_DAY = datetime(2024, 1, 1)
_EXCEL_FIRST_DAY = datetime(1900, 1, 1)  # what a workbook makes of 24:00


def weekdays(text: str) -> frozenset[int] | None:
    """Monday is 0. None unless the text is such as "Mon-Fri", "Sat, Sun" or "Daily"."""
    days: set[int] = set()
    for part in filter(None, _LIST.split(plain(text))):
        group = next((group for group, names in DAY_GROUPS.items() if part in names), None)
        if group:
            days.update(group)
            continue
        for piece in _THROUGH.sub("-", part).split():
            span = _span_of_days(piece)
            if not span:
                return None
            days.update(span)
    return frozenset(days) or None


def _span_of_days(text: str) -> list[int]:
    ends = [_weekday(word) for word in text.split("-")]
    known = [day for day in ends if day is not None]
    if len(known) != len(ends) or len(ends) > 2:
        return []
    length = (known[-1] - known[0]) % 7 + 1
    return [(known[0] + step) % 7 for step in range(length)]


def _weekday(word: str) -> int | None:
    if word.isascii() and word.isdigit():  # some count from Sunday, and some from Monday
        return None
    name = re.sub(f"^{CHINESE_WEEK.pattern}", "", word).rstrip(".")
    return next((day for day, names in enumerate(DAY_NAMES) if name in names), None)


def time_of_day(cell: Cell, *, bare: bool = False) -> float | None:
    """In minutes since midnight. With `bare`, 6 and 0600 count too."""
    if isinstance(cell.value, timedelta):
        return cell.value / timedelta(minutes=1) if cell.value <= timedelta(days=1) else None
    if cell.value is not None:
        return DAY if cell.value == _EXCEL_FIRST_DAY else None
    if bare and cell.number is not None and not cell.number.is_integer():
        return round(DAY * cell.number) if 0 < cell.number < 1 else None  # Excel's part of a day
    return _clock(plain(cell.text), bare=bare)


def _clock(text: str, *, bare: bool) -> float | None:
    minutes = None
    if bare and (found := _BARE_CLOCK.fullmatch(text)):
        minutes = 60.0 * int(found["hour"]) + int(found["minute"] or 0)
    for moment in readings(f"{_ANY_DAY:%Y-%m-%d} {text}", _ANY_DAY.year).values():
        if moment.has_time:
            minutes = (moment.when - _ANY_DAY) / timedelta(minutes=1)
    return minutes if minutes is not None and minutes <= DAY else None


def spans_of_hours(text: str) -> list[Hours] | None:
    """None unless the text is such as "06:00-22:00", "8-12, 13-17" or "All day"."""
    if plain(text) in ALL_DAY:
        return [(0, DAY)]
    spans = []
    for part in _LIST.split(plain(text)):
        ends = [_clock(end, bare=True) for end in _THROUGH.split(part)]
        if len(ends) != 2 or ends[0] is None or ends[1] is None:
            return None
        spans.append((ends[0], ends[1]))
    return spans


def since_midnight(moment: datetime) -> float:
    return 60 * moment.hour + moment.minute + moment.second / 60


def clock_text(minutes: float) -> str:
    hour, minute = divmod(round(minutes), 60)
    return f"{hour:02}:{minute:02}"
