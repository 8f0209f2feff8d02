"""Numbers as people write them. Whether "1,234" is a thousand or one is told by the rest of the sheet, or asked."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from icftosp.books.sheet import Cell, Sheet
from icftosp.books.units import CURRENCIES, Unit, plain, unit_of, words_of
from icftosp.problem.instance import MAX_NUMBER

_GRAMMARS = {
    mark: re.compile(
        rf"[-+]?(?=[.,]?\d)(?:\d*|[1-9]\d{{0,2}}([{other} '’])\d{{3}}(?:\1\d{{3}})*)(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_FIGURE = re.compile(
    r"([-(]?)([^\d.,+-]*)([-+]?[\d.,](?:[\d.,'’ ]*\d)?[.,]?(?:[eE][-+]?\d+)?)(\D*?)(\)?)"
)
_NONE = Unit()
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


class Amount(NamedTuple):
    value: float
    unit: Unit
    """What the cell itself says, in its text or its format."""


@lru_cache(maxsize=4096)
def _readings(text: str) -> tuple[dict[str, float], Unit]:
    """The text's value under each decimal mark that it allows, and the unit around it."""
    parts = _FIGURE.fullmatch(
        unicodedata.normalize("NFKC", text).replace("−", "-").removeprefix("'")
    )
    if (
        not parts
        or (parts[1] == "(") != (parts[5] == ")")
        or re.search(r"[<>~≈?*+#(]", parts[2] + parts[4])
    ):
        return {}, _NONE
    figure = ("-" if parts[1] else "") + parts[3]  # accountants put a loss in brackets
    unit = unit_of(words_of(parts[2]), words_of(parts[4])) if parts[2] or parts[4] else _NONE
    values = {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", figure).replace(",", "."))
        for mark, grammar in _GRAMMARS.items()
        if grammar.fullmatch(figure)
    }
    return (values, unit) if unit and "-" not in parts[4] else ({}, _NONE)


@lru_cache(maxsize=256)
def _format_unit(number_format: str) -> Unit:
    """A workbook stores 10% as 0.1, and keeps a currency in the cell's format."""
    shown = plain(re.sub(r"\[\$([^\]-]*)[^\]]*\]", r"\1", number_format)).replace("\\", "")
    currency = next(
        (CURRENCIES[word] for word in words_of(shown.replace('"', "")) if word in CURRENCIES), None
    )
    return Unit(percent=1 if "%" in re.sub('"[^"]*"', "", shown) else None, currency=currency)


def is_number(cell: Cell) -> bool:
    return cell.number is not None or bool(_readings(cell.text)[0])


def is_percentage(cell: Cell) -> bool:
    return bool(
        (_readings(cell.text)[1] if cell.number is None else _format_unit(cell.format)).percent
    )


class Numbers:
    def __init__(
        self, sheet: Sheet, cells: Iterable[Cell], decimal: str | None, counts: Iterable[Cell] = ()
    ) -> None:
        """`cells` are all that hold numbers, and `counts` those of them that must be whole."""
        self._sheet, self._decimal = sheet, {"point": ".", "comma": ","}.get(decimal or "")
        options = [
            list(_readings(text)[0])
            for text in {cell.text for cell in cells if cell.number is None}
        ]
        for text in {cell.text for cell in counts if cell.number is None}:
            values, unit = _readings(text)
            options.append(
                [mark for mark, value in values.items() if value.is_integer() and not unit.scale]
            )
        self._marks_seen = {marks[0] for marks in options if len(marks) == 1}

    def read(self, cell: Cell, heading: str, units: str, *, signed: bool = False) -> Amount:
        """`units` are the parts of a unit that the cell may have."""
        if cell.number is None:
            value, unit = self._parse(cell, heading), _readings(cell.text)[1]
        else:
            value, unit = cell.number, _format_unit(cell.format)
        # A currency on a time is a slip of the mouse, and changes no number.
        if unit is not _NONE and not unit.parts <= {*units.split(), "currency"}:
            raise self._sheet.error(
                cell, f"{cell.text!r:.60} has a unit that does not suit the column", heading
            )
        if value < 0 and not signed:
            raise self._sheet.error(cell, f"{cell.text} is negative", heading)
        if not abs(value) <= MAX_NUMBER:
            raise self._sheet.error(
                cell, f"{cell.text} is past the limit of {MAX_NUMBER:g}", heading
            )
        return Amount(value, unit)

    def minutes(self, cell: Cell, heading: str, unit: Unit, *, signed: bool = False) -> float:
        """A length of time: a number in the column's unit or its own, or a clock reading such as 1:30."""
        if isinstance(cell.value, datetime.timedelta):
            return cell.value.total_seconds() / 60
        if not (clock := _CLOCK.fullmatch(unicodedata.normalize("NFKC", cell.text))):
            value, own = self.read(cell, heading, "minutes", signed=signed)
            return scaled(value, own.minutes or unit.minutes or 1)
        minutes = 60 * int(clock[1]) + int(clock[2]) + float(clock[3] or 0) / 60
        if not clock[3] and not unit.clock and (unit.minutes or 60) < 60:
            raise self._sheet.error(
                cell, f"{cell.text} could be h:mm or m:ss; give one as the column's unit", heading
            )
        return minutes / 60 if unit.clock == "m:ss" and not clock[3] else minutes

    def _parse(self, cell: Cell, heading: str) -> float:
        readings = _readings(cell.text)[0]
        if self._decimal in readings:
            return readings[self._decimal]
        if not readings:
            unsaved = (
                "" if self._sheet.delimiter else ", or holds a formula that was never calculated"
            )
            cause = (
                f"{cell.text!r:.60} is not a number" if cell.text else f"the cell is empty{unsaved}"
            )
            raise self._sheet.error(cell, cause, heading)
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if len(self._marks_seen) == 1:
            return readings[next(iter(self._marks_seen))]
        # Where commas part the cells, a point is the decimal mark.
        if not self._marks_seen and "." in cell.text and self._sheet.delimiter == ",":
            return readings["."]
        choices = " or ".join(f"{value:.12g}" for value in sorted(readings.values()))
        raise self._sheet.error(
            cell,
            f"{cell.text!r} could be {choices}; say --decimal point or --decimal comma",
            heading,
        )


def scaled(value: float, factor: float) -> float:
    """The product, without the noise that converting a unit leaves in the last digits."""
    return value if factor == 1 else float(f"{value * factor:.15g}")
