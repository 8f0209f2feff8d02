"""Numbers as people write them.

Whether "1,234" is a thousand or one is told by the rest of the sheet, or asked.
"""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from icftosp.books.number_formats import read_format
from icftosp.books.sheet import Cell, Sheet
from icftosp.books.units import Unit, unit_of, words_of
from icftosp.books.vocabulary.cells import MINUS_SIGN
from icftosp.books.vocabulary.units import CURRENCIES
from icftosp.problem.instance import MAX_NUMBER

_EXPONENT = r"(?:[eE][-+]?\d+)?"


def _grammar(decimal_mark: str, thousands_mark: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands_mark} '’])\d{{3}}(?:(?P=gap)\d{{3}})*"
    fraction = rf"(?:[{decimal_mark}]\d*)?"
    return re.compile(rf"[-+]?(?=[.,]?\d)(?:\d*|{grouped}){fraction}{_EXPONENT}")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_DECIMAL_MARKS = {"point": ".", "comma": ","}
_FIGURE_WITH_UNIT = re.compile(
    r"(?P<opening>[-(]?)"
    r"(?P<before>[^\d.,+-]*)"
    rf"(?P<figure>[-+]?[\d.,](?:[\d.,'’ ]*\d)?[.,]?{_EXPONENT})"
    r"(?P<after>\D*?)"
    r"(?P<closing>\)?)"
)
_QUALIFIER = re.compile(r"[<>~≈?*+#(]")
_CLOCK = re.compile(r"(?P<hours>\d+):(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?")
_NO_UNIT = Unit()


class Amount(NamedTuple):
    value: float
    unit: Unit
    """What the cell itself says, in its text or its format."""


class _Readings(NamedTuple):
    by_mark: dict[str, float]
    """A text's value under each decimal mark that it allows."""
    unit: Unit


_NO_NUMBER = _Readings({}, _NO_UNIT)


@lru_cache(maxsize=4096)
def _readings(text: str) -> _Readings:
    text = unicodedata.normalize("NFKC", text).replace(MINUS_SIGN, "-").removeprefix("'")
    parts = _FIGURE_WITH_UNIT.fullmatch(text)
    if not parts:
        return _NO_NUMBER
    opening, before, figure, after, closing = parts.groups()
    brackets_match = (opening == "(") == (closing == ")")
    if not brackets_match or "-" in after or _QUALIFIER.search(before + after):
        return _NO_NUMBER
    unit = unit_of(words_of(before), words_of(after)) if before or after else _NO_UNIT
    if not unit:
        return _NO_NUMBER
    if opening:  # accountants put a loss in brackets
        figure = f"-{figure}"
    by_mark = {}
    for mark, grammar in _GRAMMARS.items():
        if grammar.fullmatch(figure):
            ungrouped = re.sub(rf"[^\deE+\-{mark}]", "", figure)
            by_mark[mark] = float(ungrouped.replace(",", "."))
    return _Readings(by_mark, unit)


@lru_cache(maxsize=256)
def _format_unit(number_format: str) -> Unit:
    """A workbook stores 10% as 0.1, and keeps a currency in the cell's format."""
    shown = read_format(number_format)
    words = words_of(f"{shown.currency} {shown.words}")
    currencies = (CURRENCIES[word] for word in words if word in CURRENCIES)
    return Unit(percent=1 if shown.is_share else None, currency=next(currencies, None))


def _own_unit(cell: Cell) -> Unit:
    return _readings(cell.text).unit if cell.number is None else _format_unit(cell.format)


def is_number(cell: Cell) -> bool:
    return cell.number is not None or bool(_readings(cell.text).by_mark)


def is_percentage(cell: Cell) -> bool:
    return bool(_own_unit(cell).percent)


def _texts(cells: Iterable[Cell]) -> set[str]:
    return {cell.text for cell in cells if cell.number is None}


def _marks_shown(cells: Iterable[Cell], counts: Iterable[Cell]) -> set[str]:
    """The decimal marks of the cells that allow only one."""
    allowed = [list(_readings(text).by_mark) for text in _texts(cells)]
    for text in _texts(counts):
        by_mark, unit = _readings(text)
        if not unit.scale:
            allowed.append([mark for mark, value in by_mark.items() if value.is_integer()])
    return {marks[0] for marks in allowed if len(marks) == 1}


class Numbers:
    def __init__(
        self, sheet: Sheet, cells: Iterable[Cell], decimal: str | None, counts: Iterable[Cell] = ()
    ) -> None:
        """`cells` are all that hold numbers, and `counts` those of them that must be whole."""
        self._sheet = sheet
        self._mark_given = _DECIMAL_MARKS.get(decimal or "")
        self._marks_shown = _marks_shown(cells, counts)

    def read(self, cell: Cell, heading: str, units: str, *, signed: bool = False) -> Amount:
        """`units` are the parts of a unit that the cell may have."""
        value = self._parse(cell, heading) if cell.number is None else cell.number
        unit = _own_unit(cell)
        # A currency on a time is a slip of the mouse, and changes no number.
        if unit is not _NO_UNIT and not unit.parts <= {*units.split(), "currency"}:
            cause = f"{cell.text!r:.60} has a unit that does not suit the column"
            raise self._sheet.error(cell, cause, heading)
        if value < 0 and not signed:
            raise self._sheet.error(cell, f"{cell.text} is negative", heading)
        if not abs(value) <= MAX_NUMBER:
            cause = f"{cell.text} is past the limit of {MAX_NUMBER:g}"
            raise self._sheet.error(cell, cause, heading)
        return Amount(value, unit)

    def minutes(self, cell: Cell, heading: str, unit: Unit, *, signed: bool = False) -> float:
        """A length of time: a number in the column's unit or its own, or a clock such as 1:30."""
        if isinstance(cell.value, datetime.timedelta):
            return self._stored_minutes(cell, cell.value, heading, unit, signed)
        clock = _CLOCK.fullmatch(unicodedata.normalize("NFKC", cell.text))
        if not clock:
            value, own = self.read(cell, heading, "minutes", signed=signed)
            return scaled(value, own.minutes or unit.minutes or 1)
        minutes: float = 60 * int(clock["hours"]) + int(clock["minutes"])
        if clock["seconds"]:
            return minutes + float(clock["seconds"]) / 60
        if not unit.clock and unit.minutes and unit.minutes < 60:
            cause = f"{cell.text} could be h:mm or m:ss; give one as the column's unit"
            raise self._sheet.error(cell, cause, heading)
        return minutes / 60 if unit.clock == "m:ss" else float(minutes)

    def _stored_minutes(
        self, cell: Cell, length: datetime.timedelta, heading: str, unit: Unit, signed: bool
    ) -> float:
        minutes = length.total_seconds() / 60
        if minutes < 0 and not signed:
            raise self._sheet.error(cell, "the time is negative", heading)
        # Excel takes a typed 1:30 for an hour and a half, whatever the heading says.
        shows_hours_and_minutes = "h" in cell.format and "s" not in cell.format
        return minutes / 60 if unit.clock == "m:ss" and shows_hours_and_minutes else minutes

    def _parse(self, cell: Cell, heading: str) -> float:
        by_mark = _readings(cell.text).by_mark
        if self._mark_given in by_mark:
            return by_mark[self._mark_given]
        if not by_mark:
            cause = f"{cell.text!r:.60} is not a number" if cell.text else "the cell is empty"
            raise self._sheet.error(cell, cause, heading)
        values = set(by_mark.values())
        if len(values) == 1:
            return values.pop()
        if len(self._marks_shown) == 1:
            (mark,) = self._marks_shown
            return by_mark[mark]
        # Where commas part the cells, a point is the decimal mark.
        if not self._marks_shown and "." in cell.text and self._sheet.delimiter == ",":
            return by_mark["."]
        choices = " or ".join(f"{value:.12g}" for value in sorted(values))
        cause = f"{cell.text!r} could be {choices}; say --decimal point or --decimal comma"
        raise self._sheet.error(cell, cause, heading)


def scaled(value: float, factor: float) -> float:
    """The product, without the noise that converting a unit leaves in the last digits."""
    return value if factor == 1 else float(f"{value * factor:.15g}")
