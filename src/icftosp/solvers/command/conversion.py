"""Restates a file of milp/mps_writer.py in a program's dialect, line by line and losing no digit.

Columns become x1, x2, ... and rows r1, r2, ..., since programs cut long names short or give only
positions. That writer states every bound that readers differ on, and no constant.
"""

import math
from collections.abc import Iterable, Iterator
from decimal import Decimal
from pathlib import Path

from icftosp.errors import DeclinedError
from icftosp.solvers.command.config import Dialect

_OBJECTIVE = "obj"
_CONSTANT = "constant"
"""The column, fixed at 1, in which milp/rewrite.py puts the objective's constant."""
_NAME_WIDTH = 8
_NUMBER_WIDTH = 12
_ALMOST_WHOLE = 1e-9


class Conversion:
    """Writes `target`, and keeps what it takes to read an answer back."""

    def __init__(self, source: Path, target: Path, dialect: Dialect) -> None:
        self.sign = 1
        """-1 if the objective was negated."""
        self.columns: dict[str, str] = {}
        """The new names by the old, in the file's order."""
        self.rows: dict[str, str] = {}
        self.integers: set[str] = set()
        self._dialect = dialect
        self._in_integers = False
        self._whole_lower: dict[str, int] = {}
        self._marks_constant = _is_milp_with_constant(source)
        with source.open() as lines, target.open("w") as converted:
            converted.writelines(f"{line}\n" for line in self._converted(lines))

    def _converted(self, lines: Iterable[str]) -> Iterator[str]:
        sections = {
            "OBJSENSE": self._sense,
            "ROWS": self._row,
            "COLUMNS": self._entry,
            "RHS": self._side,
            "RANGES": self._side,
            "BOUNDS": self._bound,
            "SOS": self._set,
            "INDICATORS": self._indicator,
        }
        section = ""
        for line in lines:
            words = line.split()
            if line.startswith(" "):
                yield from sections[section](words)
                continue
            section = words[0]
            if section == "NAME":  # FREE stops the COIN-OR readers from guessing at fixed columns
                yield "NAME          model" + ("" if self._dialect.fixed else " FREE")
            elif section != "OBJSENSE" or self._dialect.objsense:
                yield section

    def _sense(self, words: list[str]) -> Iterator[str]:
        if self._dialect.objsense:
            yield f"    {words[0]}"
        elif words == ["MAX"]:
            self.sign = -1

    def _row(self, words: list[str]) -> Iterator[str]:
        kind, name = words
        if kind == "N":
            yield f" N  {_OBJECTIVE}"
        else:
            self.rows[name] = f"r{len(self.rows) + 1}"
            yield f" {kind}  {self.rows[name]}"

    def _entry(self, words: list[str]) -> Iterator[str]:
        column, row, number = words
        if row == "'MARKER'":
            self._in_integers = number == "'INTORG'"
            yield _marker(number)
            return
        if column not in self.columns:
            self.columns[column] = f"x{len(self.columns) + 1}"
            if self._in_integers:
                self.integers.add(column)
        if row not in self.rows and self.sign < 0:
            number = number[1:] if number.startswith("-") else f"-{number}"
        line = self._line("", self.columns[column], self.rows.get(row, _OBJECTIVE), number)
        if column == _CONSTANT and self._marks_constant and not self._in_integers:
            # With a continuous column for the constant, lp_solve prunes better solutions.
            yield from (_marker("'INTORG'"), line, _marker("'INTEND'"))
        else:
            yield line

    def _side(self, words: list[str]) -> Iterator[str]:
        label, row, number = words
        yield self._line("", label, self.rows[row], number)

    def _bound(self, words: list[str]) -> Iterator[str]:
        kind, label, column, *numbers = words
        name = self.columns[column]
        if not (numbers and self._dialect.whole_bounds and column in self.integers):
            yield self._line(kind, label, name, *numbers)
            return
        lower = math.ceil(float(numbers[0]) - _ALMOST_WHOLE)
        upper = math.floor(float(numbers[0]) + _ALMOST_WHOLE)
        if kind != "UP":
            self._whole_lower[column] = lower
            yield self._line("LO", label, name, str(lower))
        if kind != "LO":
            if upper < self._whole_lower.get(column, upper):
                raise DeclinedError(f"it needs whole bounds, and those of {column} would cross")
            yield self._line("UP", label, name, str(upper))

    def _set(self, words: list[str]) -> Iterator[str]:
        if words[0] in self.columns:
            yield self._line("", self.columns[words[0]], "", words[1])
        else:
            yield f" {' '.join(words)}"

    def _indicator(self, words: list[str]) -> Iterator[str]:
        kind, row, column, value = words
        yield self._line(kind, self.rows[row], self.columns[column], value)

    def _line(self, kind: str, first: str, second: str, number: str = "") -> str:
        """In the fixed columns wherever the fields fit, which suits readers of either format."""
        if self._dialect.fixed:
            if max(len(first), len(second)) > _NAME_WIDTH:
                raise DeclinedError("fixed MPS has too few names for so large a model")
            number = _within_field(number)
        return f" {kind:2} {first:8}  {second:8}  {number}".rstrip()


def _is_milp_with_constant(source: Path) -> bool:
    with source.open() as lines:
        telling = [line.split() for line in lines if _CONSTANT in line or "'INTORG'" in line]
    entries = [words[1] for words in telling if words[0] == _CONSTANT]
    is_fixed = any(words[:3] == ["FX", "bound", _CONSTANT] for words in telling if words[-1] == "1")
    has_integers = any(words[0] == "MARKER" for words in telling)
    return has_integers and is_fixed and entries == ["objective"]


def _marker(kind: str) -> str:
    return f"    MARKER    'MARKER'                 {kind}"


def _within_field(number: str) -> str:
    """Rounding would hand the program another model than the others get."""
    if len(number) <= _NUMBER_WIDTH:
        return number
    exact = Decimal(number).normalize()
    for text in (f"{exact:f}".replace("0.", ".", int(abs(exact) < 1)), f"{exact:e}"):
        if len(text) <= _NUMBER_WIDTH:
            return text
    raise DeclinedError(f"fixed MPS has no room for all the digits of {number}")
