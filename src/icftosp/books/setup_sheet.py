"""Setups, from a from/to matrix or from rows of from, to and time."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field

from icftosp.books.headings import Header, find_header
from icftosp.books.numbers import Numbers, is_number
from icftosp.books.options import BookOptions, Findings
from icftosp.books.sheet import HEADER_ROWS, Cell, Row, Sheet
from icftosp.books.units import Unit, caption_minutes, plain, time_name, unit_of, words_of
from icftosp.books.vocabulary import SETUPS
from icftosp.errors import InputError
from icftosp.problem.instance import MAX_NUMBER, MAX_TYPES

FORBIDDEN = MAX_NUMBER
"""A setup that no tester has the time for."""
IDLE = re.compile(r"[-–—]|idle|none|empty|free|start|initial|闲置|空闲|空机|待机|初始|无")
_FIGURE = re.compile(r"[-\d.,:]+")
_NO_VALUE = re.compile(r"[-–—−]*|n/?a")
_FORBIDDEN = re.compile(r"[x×✕✗✘∞]|no|inf|never|forbidden|prohibited|not allowed|not possible|禁止|不可|不允许|不允許")
_IF_A_LIST = "if this is a list and no matrix, name its columns with --column 'HEADING=from', to and setup"
_ANY = "*"
_ANY_TYPE = re.compile(r"\*|any|all|default|others?|其他|任意|全部|预设|默认")
_TOTAL = r"(?:(?:grand |sub[ -]?)?totals?|sum|summe|gesamt|[合总小共]计|总和|加总|汇总)"


def type_key(text: str) -> str:
    """What makes two spellings one type: spreadsheets turn 1 into 1.0, and people double spaces."""
    return re.sub(r"^(\d+)[.,]0{1,2}$", r"\1", " ".join(unicodedata.normalize("NFKC", text).split()))


@dataclass
class Setups:
    sheet: Sheet | None = None
    default: float | None = None
    names: dict[str, str] = field(default_factory=dict)
    """Each type's name as first written, by its key."""
    times: dict[tuple[str, str], float | Cell] = field(default_factory=dict)
    """A cell stands where it held no value."""
    header: Header | None = None
    defaulted: set[tuple[str, str]] = field(default_factory=set)
    _by_folded: dict[str, list[str]] = field(default_factory=dict)

    @property
    def place(self) -> str:
        return self.sheet.place if self.sheet else "--default-setup"

    @property
    def has_default(self) -> bool:
        return self.default is not None or (_ANY, _ANY) in self.times

    def add_type(self, cell: Cell, sheet: Sheet, *, new: bool = False) -> str:
        """Unless the type must be `new`, a known one in other capitals is the same."""
        if not cell.text:
            raise sheet.error(cell, "the type is missing")
        key = (not new and self.find(cell.text)) or type_key(cell.text)
        if key not in self.names:
            self.names[key] = key if key.isdigit() else cell.text
            self._by_folded.setdefault(key.casefold(), []).append(key)
        if len(self.names) > MAX_TYPES:
            raise sheet.error(cell, f"more than the limit of {MAX_TYPES:,} types")
        return key

    def find(self, text: str) -> str | None:
        if text in self.names:
            return text
        if (key := type_key(text)) in self.names:
            return key
        alike = self._by_folded.get(key.casefold(), [])
        return alike[0] if len(alike) == 1 else None

    def lacks(self, cell: Cell) -> str:
        return f"unknown type {cell.text!r}: {self.place} has no setups for it; add them, or give --default-setup"

    def time(self, source: str, target: str, *, needed: bool) -> float:
        time = self.times.get((source, target))
        if isinstance(time, float):
            return time
        if source == target or not needed:
            return 0.0
        # A type may really be called Default or Other, so a stand-in is told only where a setup is missing.
        for fallback in (*map(self.times.get, ((source, _ANY), (_ANY, target), (_ANY, _ANY))), self.default):
            if isinstance(fallback, float):
                self.defaulted.add((source, target))
                return fallback
        cause = (
            f"the setup from {self.names[source]!r} to {self.names[target]!r} is missing; "
            "fill it in, or give --default-setup MINUTES or --default-setup forbidden"
        )
        raise self.sheet.error(time, cause) if time and self.sheet else InputError(f"{self.place}: {cause}")


def holds_setups(sheet: Sheet, mapping: Mapping[str, str]) -> bool:
    return bool(_list_header(sheet, mapping) or _matrix_header(sheet))


def read_setups(sheet: Sheet | None, options: BookOptions, findings: Findings) -> Setups:
    default = options.default_setup
    setups = Setups(sheet, FORBIDDEN if default == "forbidden" else None if default is None else float(default))
    if sheet is None:
        return setups
    transposed = options.transpose_setups
    if header := _list_header(sheet, options.columns):
        setups.header, layout = header, "rows of from, to and time"
        entries, unit = _list_entries(setups, header, findings)
    elif corner := _matrix_header(sheet):
        transposed |= bool(re.match(r"(to\b|到|至).*(from|从)", plain(corner[0].at(corner[1]).text)))
        layout = "a matrix, from each " + (
            "column's type to each row's" if transposed else "row's type to each column's"
        )
        entries, unit = _matrix_entries(setups, sheet, *corner), _caption_unit(sheet, *corner)
    else:
        raise InputError(
            f"{sheet.place}: no setups found: expected a matrix with the types across the top and down the side, "
            "or columns From, To and Time, which --column 'HEADING=from', 'HEADING=to' and 'HEADING=setup' can name"
        )
    unit = _chosen_unit(options.setup_unit) if options.setup_unit else unit
    numbers = Numbers(sheet, (cell for _, _, cell in entries), options.decimal)
    for a, b, cell in entries:
        a, b = (b, a) if transposed else (a, b)
        value: float | Cell = cell
        if _FORBIDDEN.fullmatch(text := plain(cell.text)):
            value = cell if a == b else FORBIDDEN  # people cross out the diagonal to say that it does not apply
        elif not header and not is_number(cell) and setups.find(cell.text) and not _NO_VALUE.fullmatch(text):
            raise sheet.error(cell, f"{cell.text!r} is a type, and not a time; {_IF_A_LIST}")
        elif not _NO_VALUE.fullmatch(text):
            value = float(numbers.minutes(cell, "", unit))
        if setups.times.setdefault((a, b), value) != value:
            raise sheet.error(cell, f"a second, different setup from {setups.names[a]!r} to {setups.names[b]!r}")
    _mark_stand_ins(setups)
    in_unit = f", in {time_name(unit.minutes)}" if unit.minutes and unit.minutes != 1 else ""
    findings.notes.append(f"Setups were read as {layout}{in_unit}.")
    if forbidden := sum(time == FORBIDDEN for time in setups.times.values()):
        findings.notes.append(f"Forbidden changeovers: {forbidden:,}.")
    return setups


def is_stand_in(key: str) -> bool:
    """Whether a row or column such as "*" or "Default" is meant for all other types."""
    return bool(_ANY_TYPE.fullmatch(plain(key)))


def _mark_stand_ins(setups: Setups) -> None:
    stand_ins = dict.fromkeys(filter(is_stand_in, setups.names), _ANY)
    for (a, b), time in list(setups.times.items()) if stand_ins else ():
        setups.times.setdefault((stand_ins.get(a, a), stand_ins.get(b, b)), time)


def _chosen_unit(text: str) -> Unit:
    unit = unit_of(words_of(text))
    if not unit or not unit.parts or not unit.parts <= {"minutes", "clock"}:
        raise InputError(f"--setup-unit: {text!r} is no unit of time; choose from s, min, h, h:mm and m:ss")
    return unit


def _list_header(sheet: Sheet, mapping: Mapping[str, str]) -> Header | None:
    header = find_header(sheet, SETUPS, [[meaning] for meaning in SETUPS], mapping)
    return header if header and header.candidates.keys() >= SETUPS.keys() else None


def _list_entries(setups: Setups, header: Header, findings: Findings) -> tuple[list[tuple[str, str, Cell]], Unit]:
    source, target, time = filter(None, map(header.column, SETUPS))
    entries, rows = [], [row for row in header.rows() if not is_total(source.of(row).text, alone=True)]
    for row in rows:
        a, b = source.of(row), target.of(row)
        b = a if is_stand_in(a.text) and not b.text else b
        entries.append((setups.add_type(a, header.sheet), setups.add_type(b, header.sheet), time.of(row)))
    header.tell_of_unused((source, target, time), rows, findings)
    return entries, time.unit


def _matrix_header(sheet: Sheet) -> tuple[Row, int] | None:
    """The first row whose headings come again down a column to their left, and that column."""
    for position, row in enumerate(sheet.rows[:HEADER_ROWS]):
        below = sheet.rows[position + 1 : position + MAX_TYPES + 2]
        for side in sorted(below[0].cells)[:2] if below else ():
            across = {type_key(cell.text).casefold() for column, cell in row.cells.items() if column > side}
            down = {type_key(other.at(side).text).casefold() for other in below}
            corner = re.match(r"from\b", plain(row.at(side + 1).text))
            if across and 2 * len(across & down) >= len(across) and not corner:
                return row, side
        if len(row.cells) > 2 and below and len(row.cells) == len(below[0].cells) and _is_numeric(row):
            break  # the figures have begun, and further down one of them could pass for a heading
    return None


def _is_numeric(row: Row) -> bool:
    return all(_FIGURE.fullmatch(cell.text) for cell in row.cells.values())


def _caption_unit(sheet: Sheet, header: Row, side: int) -> Unit:
    captions = [
        header.at(side).text,
        *(
            cell.text
            for row in sheet.rows
            if row.number < header.number or len(row.cells) == 1
            for cell in row.cells.values()
        ),
    ]
    return Unit(minutes=next(filter(None, map(caption_minutes, captions)), None))


def _matrix_entries(setups: Setups, sheet: Sheet, header: Row, side: int) -> list[tuple[str, str, Cell]]:
    rows = [row for row in sheet.rows_below(header) if not is_total(row.at(side).text, alone=True)]
    down = {type_key(row.at(side).text).casefold() for row in rows}
    # A column that has no row and no number is a note, not a type.
    headings = [
        cell
        for column, cell in header.cells.items()
        if column > side
        and not is_total(cell.text, alone=True)
        and (type_key(cell.text).casefold() in down or any(_FIGURE.fullmatch(row.at(column).text) for row in rows))
    ]
    across, sources = (
        _distinct(setups, sheet, headings, new=True),
        _distinct(setups, sheet, [row.at(side) for row in rows], new=False),
    )
    return [(a, b, row.at(cell.column)) for a, row in zip(sources, rows, strict=True) for b, cell in across.items()]


def _distinct(setups: Setups, sheet: Sheet, cells: list[Cell], *, new: bool) -> dict[str, Cell]:
    found: dict[str, Cell] = {}
    for cell in cells:
        if found.setdefault(setups.add_type(cell, sheet, new=new), cell) is not cell:
            raise sheet.error(cell, f"type {cell.text!r} stands twice; {_IF_A_LIST}")
    return found


def is_total(text: str, *, alone: bool = False) -> bool:
    """Unless the word must stand `alone`, "QFN48 total" and "Total (3 lots)" count too."""
    pattern = rf"{_TOTAL} ?:?" if alone else rf"(.*[ :-]|.*(?=[合总小]计))?{_TOTAL}(\W.*)?"
    return bool(re.fullmatch(pattern, plain(text)))
