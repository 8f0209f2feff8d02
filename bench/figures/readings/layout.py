"""Turns the text of a book's sheets into cells, and keeps the truth as it goes.

A line is a row, with `|` between its cells. A mark in front repeats it:

    [3 hidden gone]   the next three lots; without cells, they are like the first lot's
    [matrix] CELL     a row for each type, under a heading with `<types>`; also [transposed]
    [pairs]           a row for each changeover
    [testers]         a row for each tester
    [subtotal]        sums the lots since the last such row; a line with no mark sums all so far

`hidden`, `struck` and `grey` change a row's look. `gone` keeps its lot out of the truth. Any other
word states a rule to truth.true_order, as each field in the row does. In a cell:

    <seconds/60>              a field of truth.draw_lot, which may be scaled
    <due:%d.%m.%Y> CET        text, as is a cell that begins with an apostrophe
    <seconds> @ 0.0"s"        with a number format, or with the number of a built-in one
    =D<row>*2 -> <quantity>   a formula, and its stored value if it has one
    ~<order>                  struck through
"""

import re
from dataclasses import dataclass
from random import Random
from typing import Any

from bench.figures.readings import truth
from bench.figures.readings.books import Book
from bench.figures.readings.truth import Fields

_LINE = re.compile(r"(?:\[([\w ]+)\])?(.*)")
_FIELD = re.compile(r"<(\w+)(?:([*/])([\d.]+))?(?::([^>]+))?>")
_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_SUMMED = "quantity", "lot_minutes", "lot_price", "lot_cost", "lot_profit"
_LABELS = {"number", "order", "customer", "device", "entered", "row"}
_DATES = {"release", "due", "due_day"}


@dataclass(frozen=True)
class Cell:
    value: Any
    formula: str
    number_format: str
    struck: bool


@dataclass(frozen=True)
class Row:
    cells: list[Cell]
    marks: list[str]


def _field(match: re.Match[str], fields: Fields) -> Any:
    name, operator, scale, style = match.groups()
    value = fields[name]
    if operator:
        value = value * float(scale) if operator == "*" else value / float(scale)
    if isinstance(value, float):
        value = round(value, 12)
        value = int(value) if value.is_integer() else value
    return format(value, style) if style else value


def _filled(text: str, fields: Fields) -> str:
    return _FIELD.sub(lambda match: str(_field(match, fields)), text)


def _value(text: str, fields: Fields) -> Any:
    if match := _FIELD.fullmatch(text):
        return _field(match, fields)
    if _NUMBER.fullmatch(text):
        return float(text) if "." in text else int(text)
    return _filled(text.removeprefix("'"), fields).replace("\\n", "\n")


def _cell(text: str, fields: Fields) -> Cell:
    content, _, number_format = text.removeprefix("~").partition(" @ ")
    formula = ""
    if content.startswith("="):
        formula, _, content = content.partition(" -> ")
    value = _value(content, fields)
    return Cell(value, _filled(formula, fields), number_format, struck=text.startswith("~"))


def _split(line: str) -> list[str]:
    return [text.strip() for text in line.split("|")]


def _fields_in(line: str) -> set[str]:
    return {match[1] for match in _FIELD.finditer(line)}


def _sums(lots: list[Fields]) -> Fields:
    return {name: sum(lot[name] for lot in lots) for name in _SUMMED}


class Layout:
    """A book's sheets as rows of cells, and the figures that they stand for."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._random = Random(book.name)
        self._lots: list[Fields] = []
        self._subtotalled = 0
        self._first_lot_line = ""
        self.truth = truth.Figures(
            orders=[],
            setups=truth.draw_setups(self._random, book.types),
            testers=[(truth.CAPACITY, book.types[0])],
        )
        self.has_dates = False
        self.odd_orders: list[str] = []
        """The names of the lots that have a line to themselves."""
        self.figure_headings: list[str] = []
        texts = dict(zip(book.tabs, (book.orders, book.setups, book.testers), strict=True))
        self.sheets = {
            name: self._sheet(text) for name, text in (texts | book.more).items() if text
        }

    def _sheet(self, text: str) -> list[Row]:
        rows: list[Row] = []
        text = text.replace("<types>", " | ".join(self._book.types))
        for whole_line in text.splitlines():
            mark, line = _LINE.fullmatch(whole_line).groups("")
            marks = mark.split() or [""]
            if marks[0].isdigit():
                if not self._first_lot_line:
                    self._first_lot_line = line
                    self._note_headings(rows[-1], line)
                line = line or self._first_lot_line
            for entries in self._repeated(marks, line):
                here = {"row": len(rows) + 1}
                rows.append(Row([_cell(text, fields | here) for text, fields in entries], marks))
        return rows

    def _note_headings(self, headings: Row, line: str) -> None:
        for heading, text in zip(headings.cells, _split(line), strict=False):
            if heading.value and _fields_in(text) - _LABELS:
                self.figure_headings.append(heading.value)

    def _repeated(self, marks: list[str], line: str) -> list[list[tuple[str, Fields]]]:
        """Rows of each cell's text, with the fields to fill it from."""
        if marks[0] in ("matrix", "transposed"):
            return self._matrix(line.strip(), transposed=marks[0] == "transposed")
        return [[(text, fields) for text in _split(line)] for fields in self._subjects(marks, line)]

    def _matrix(self, text: str, *, transposed: bool) -> list[list[tuple[str, Fields]]]:
        setups = self.truth.setups
        types = self._book.types
        return [
            [(a, {}), *((text, {"setup": setups[(b, a) if transposed else (a, b)]}) for b in types)]
            for a in types
        ]

    def _subjects(self, marks: list[str], line: str) -> list[Fields]:
        match marks[0]:
            case "pairs":
                setups = self.truth.setups.items()
                return [{"from": a, "to": b, "setup": time} for (a, b), time in setups if a != b]
            case "testers":
                testers = truth.listed_testers(self._book.types)
                self.truth.testers = [(one["capacity"], one["current"]) for one in testers]
                return testers
            case "subtotal":
                lots = self._lots[self._subtotalled :]
                self._subtotalled = len(self._lots)
                return [_sums(lots)]
            case count if count.isdigit():
                return [self._next_lot(marks, line) for _ in range(int(count))]
        return [_sums(self._lots)]

    def _next_lot(self, marks: list[str], line: str) -> Fields:
        book = self._book
        lot = truth.draw_lot(self._random, len(self._lots) + 1, book.types, book.start)
        self._lots.append(lot)
        stated = _fields_in(line) | set(marks)
        self.has_dates |= bool(stated & _DATES)
        if marks[0] == "1":
            self.odd_orders.append(lot["order"])
        if "gone" not in marks:
            self.truth.orders.append(truth.true_order(lot, stated, book.start))
        return lot
