"""Every moment that a text could mean."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from icftosp.books.units import plain
from icftosp.books.vocabulary.dates import (
    CHINESE_WEEK,
    CHINESE_WEEKDAYS,
    DATE_MARKS,
    HALVES_OF_DAY,
    HOUR_MARKS,
    MONTHS,
    ORDINAL_ENDINGS,
    WEEKDAYS,
    ZONES,
)

ANY_ORDER = "any"
"""Stands for the order of day, month and year where the text itself shows it."""
COMPACT = re.compile(r"(?P<year>20\d\d|1[12]\d|[23]\d)(?P<month>\d\d)(?P<day>\d\d)")
ZONE = re.compile(rf"(?<=:\d\d)(\.\d+)? ?(?P<zone>{ZONES.pattern}|[-+][01]\d:?[03]0)$")

_TIME = re.compile(
    rf"""
    t? (?P<half_before>{"|".join(HALVES_OF_DAY)})? \s*
    (?<!\d) (?P<hour>\d\d?)
    (?: (?: : | {HOUR_MARKS.pattern}) (?P<minute>\d\d) 分?
      | {HOUR_MARKS.pattern}
      | (?=\s*[ap]\.?m)
    )
    (?: : (?P<second>\d\d) (?:\.\d+)? )?
    \s* (?P<half_after>[ap])? \.? m? \.? \s* $
    """,
    re.VERBOSE,
)
_WEEKDAY = re.compile(
    rf"\b{WEEKDAYS.pattern}[a-z]*\b"
    rf"|\(?{CHINESE_WEEK.pattern}?{CHINESE_WEEKDAYS.pattern}\)?"
    rf"|\({CHINESE_WEEK.pattern}?日\)|星期日"
)
_MARKS = re.compile(rf"(?<=\d){ORDINAL_ENDINGS.pattern}\b|{DATE_MARKS.pattern}")
_NUMBER_OR_WORD = re.compile(r"\d+|[^\W\d]+")
_CENTURY = 2000
_MINGUO = 1911  # Taiwan's year 115 is 2026
_PLAUSIBLE_YEARS = 2


class Moment(NamedTuple):
    when: datetime
    has_time: bool


class _Day(NamedTuple):
    """It may not exist."""

    year: int
    month: int
    day: int


@lru_cache(maxsize=8192)
def readings(text: str, this_year: int) -> dict[str, Moment]:
    """By the order of day, month and year that gives each."""
    text = ZONE.sub("", plain(text).removeprefix("'"))
    clock = _TIME.search(text)
    time = _time_of_day(clock) if clock else timedelta()
    if time is None:
        return {}
    if clock:
        text = text[: clock.start()]
    text = _WEEKDAY.sub(" ", text).strip(" ,")
    found = {}
    for order, day in _days(text, this_year).items():
        with suppress(ValueError):
            found[order] = Moment(datetime(*day) + time, has_time=bool(clock))
    return found


def _time_of_day(clock: re.Match[str]) -> timedelta | None:
    hour = int(clock["hour"])
    minute = int(clock["minute"] or 0)
    if hour > 24 or minute > 59:
        return None
    half = HALVES_OF_DAY.get(clock["half_before"], clock["half_after"])
    if half and hour <= 12:
        hour %= 12
        if half == "p":
            hour += 12
    return timedelta(hours=hour, minutes=minute, seconds=int(clock["second"] or 0))


def _days(text: str, this_year: int) -> dict[str, _Day]:
    if compact := COMPACT.fullmatch(text):
        year = _full_year(compact["year"])
        return {ANY_ORDER: _Day(year, int(compact["month"]), int(compact["day"]))}
    parts = _NUMBER_OR_WORD.findall(_MARKS.sub(" ", text))
    months = [MONTHS.index(part[:3]) + 1 for part in parts if part[:3] in MONTHS]
    numbers = [part for part in parts if part.isascii() and part.isdigit() and len(part) <= 4]
    has_other_words = len(months) + len(numbers) != len(parts)
    if has_other_words or len(months) > 1 or len(parts) not in (2, 3):
        return {}
    if months:
        return _with_month_name(months[0], numbers, parts[1].isalpha(), this_year)
    if len(numbers) == 2:
        return _without_year(text, numbers, this_year)
    return _in_three_numbers(numbers, this_year)


def _with_month_name(
    month: int, numbers: list[str], month_is_second: bool, this_year: int
) -> dict[str, _Day]:
    if len(numbers) == 1:
        return {ANY_ORDER: _Day(this_year, month, int(numbers[0]))}
    first, last = map(int, numbers)
    if month_is_second and max(first, last) < 100:
        day_first = _Day(_CENTURY + last, month, first)
        year_first = _Day(_CENTURY + first, month, last)
        return _plausible({"dmy": day_first, "mdy": day_first, "ymd": year_first}, this_year)
    if len(numbers[0]) == 4:
        first, last = last, first
    year = last + _CENTURY if last < 100 else last
    return {ANY_ORDER: _Day(year, month, first)}


def _without_year(text: str, numbers: list[str], this_year: int) -> dict[str, _Day]:
    if not re.search("[/月-]", text[1:]):  # or 1.5 would be a day in May
        return {}
    first, second = map(int, numbers)
    month_first = _Day(this_year, first, second)
    if "月" in text:
        return {ANY_ORDER: month_first}
    return {"dmy": _Day(this_year, second, first), "mdy": month_first, "ymd": month_first}


def _in_three_numbers(numbers: list[str], this_year: int) -> dict[str, _Day]:
    first, second, third = map(int, numbers)
    if len(numbers[0]) > 2:
        return {ANY_ORDER: _Day(_full_year(numbers[0]), second, third)}
    if len(numbers[2]) == 4:
        return {"dmy": _Day(third, second, first), "mdy": _Day(third, first, second)}
    days = {
        "dmy": _Day(_CENTURY + third, second, first),
        "mdy": _Day(_CENTURY + third, first, second),
        "ymd": _Day(_CENTURY + first, second, third),
    }
    return _plausible(days, this_year)


def _full_year(digits: str) -> int:
    epoch_by_length = {2: _CENTURY, 3: _MINGUO}
    return int(digits) + epoch_by_length.get(len(digits), 0)


def _plausible(days: dict[str, _Day], this_year: int) -> dict[str, _Day]:
    """Those near this year, or all if none is."""
    near = {
        order: day for order, day in days.items() if abs(day.year - this_year) <= _PLAUSIBLE_YEARS
    }
    return near or days
