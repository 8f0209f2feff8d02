"""Setups, from a from/to matrix or from rows of from, to and time."""

import re
from collections.abc import Mapping

from icftosp.books.headings import Header, find_header
from icftosp.books.numbers import Numbers, is_number
from icftosp.books.options import BookOptions, Findings
from icftosp.books.setups import FORBIDDEN, Setups, is_stand_in, type_key
from icftosp.books.sheet import HEADER_ROWS, Cell, Row, Sheet
from icftosp.books.totals import is_total
from icftosp.books.units import Unit, caption_minutes, plain, time_name, unit_of, words_of
from icftosp.books.vocabulary import SETUPS
from icftosp.errors import InputError
from icftosp.problem.instance import MAX_TYPES

_FIGURE = re.compile(r"[-\d.,:]+")
_NO_VALUE = re.compile(r"[-–—−]*|n/?a")
_FORBIDDEN = re.compile(
    r"[x×✕✗✘∞]|no|inf|never|forbidden|prohibited|not allowed|not possible|禁止|不可|不允许|不允許"
)
_IF_A_LIST = (
    "if this is a list and no matrix, name its columns with --column 'HEADING=from', to and setup"
)


def holds_setups(sheet: Sheet, mapping: Mapping[str, str]) -> bool:
    return bool(_list_header(sheet, mapping) or _matrix_header(sheet))


def read_setups(sheet: Sheet | None, options: BookOptions, findings: Findings) -> Setups:
    default = options.default_setup
    setups = Setups(
        sheet, FORBIDDEN if default == "forbidden" else None if default is None else float(default)
    )
    if sheet is None:
        return setups
    transposed = options.transpose_setups
    if header := _list_header(sheet, options.columns):
        setups.header, layout = header, "rows of from, to and time"
        entries, unit = _list_entries(setups, header, findings)
    elif corner := _matrix_header(sheet):
        transposed |= bool(
            re.match(r"(to\b|到|至).*(from|从)", plain(corner[0].at(corner[1]).text))
        )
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
            value = (
                cell if a == b else FORBIDDEN
            )  # people cross out the diagonal to say that it does not apply
        elif (
            not header
            and not is_number(cell)
            and setups.find(cell.text)
            and not _NO_VALUE.fullmatch(text)
        ):
            raise sheet.error(cell, f"{cell.text!r} is a type, and not a time; {_IF_A_LIST}")
        elif not _NO_VALUE.fullmatch(text):
            value = float(numbers.minutes(cell, "", unit))
        if setups.times.setdefault((a, b), value) != value:
            raise sheet.error(
                cell, f"a second, different setup from {setups.names[a]!r} to {setups.names[b]!r}"
            )
    setups.mark_stand_ins()
    in_unit = f", in {time_name(unit.minutes)}" if unit.minutes and unit.minutes != 1 else ""
    findings.notes.append(f"Setups were read as {layout}{in_unit}.")
    if forbidden := sum(time == FORBIDDEN for time in setups.times.values()):
        findings.notes.append(f"Forbidden changeovers: {forbidden:,}.")
    return setups


def _chosen_unit(text: str) -> Unit:
    unit = unit_of(words_of(text))
    if not unit or not unit.parts or not unit.parts <= {"minutes", "clock"}:
        raise InputError(
            f"--setup-unit: {text!r} is no unit of time; choose from s, min, h, h:mm and m:ss"
        )
    return unit


def _list_header(sheet: Sheet, mapping: Mapping[str, str]) -> Header | None:
    header = find_header(sheet, SETUPS, [[meaning] for meaning in SETUPS], mapping)
    return header if header and header.candidates.keys() >= SETUPS.keys() else None


def _list_entries(
    setups: Setups, header: Header, findings: Findings
) -> tuple[list[tuple[str, str, Cell]], Unit]:
    source, target, time = filter(None, map(header.column, SETUPS))
    entries, rows = (
        [],
        [row for row in header.rows() if not is_total(source.of(row).text, alone=True)],
    )
    for row in rows:
        a, b = source.of(row), target.of(row)
        b = a if is_stand_in(a.text) and not b.text else b
        entries.append(
            (setups.add_type(a, header.sheet), setups.add_type(b, header.sheet), time.of(row))
        )
    header.tell_of_unused((source, target, time), rows, findings)
    return entries, time.unit


def _matrix_header(sheet: Sheet) -> tuple[Row, int] | None:
    """The first row whose headings come again down a column to their left, and that column."""
    for position, row in enumerate(sheet.rows[:HEADER_ROWS]):
        below = sheet.rows[position + 1 : position + MAX_TYPES + 2]
        for side in sorted(below[0].cells)[:2] if below else ():
            across = {
                type_key(cell.text).casefold()
                for column, cell in row.cells.items()
                if column > side
            }
            down = {type_key(other.at(side).text).casefold() for other in below}
            corner = re.match(r"from\b", plain(row.at(side + 1).text))
            if across and 2 * len(across & down) >= len(across) and not corner:
                return row, side
        if (
            len(row.cells) > 2
            and below
            and len(row.cells) == len(below[0].cells)
            and _is_numeric(row)
        ):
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


def _matrix_entries(
    setups: Setups, sheet: Sheet, header: Row, side: int
) -> list[tuple[str, str, Cell]]:
    rows = [row for row in sheet.rows_below(header) if not is_total(row.at(side).text, alone=True)]
    down = {type_key(row.at(side).text).casefold() for row in rows}
    # A column that has no row and no number is a note, not a type.
    headings = [
        cell
        for column, cell in header.cells.items()
        if column > side
        and not is_total(cell.text, alone=True)
        and (
            type_key(cell.text).casefold() in down
            or any(_FIGURE.fullmatch(row.at(column).text) for row in rows)
        )
    ]
    across, sources = (
        _distinct(setups, sheet, headings, new=True),
        _distinct(setups, sheet, [row.at(side) for row in rows], new=False),
    )
    return [
        (a, b, row.at(cell.column))
        for a, row in zip(sources, rows, strict=True)
        for b, cell in across.items()
    ]


def _distinct(setups: Setups, sheet: Sheet, cells: list[Cell], *, new: bool) -> dict[str, Cell]:
    found: dict[str, Cell] = {}
    for cell in cells:
        if found.setdefault(setups.add_type(cell, sheet, new=new), cell) is not cell:
            raise sheet.error(cell, f"type {cell.text!r} stands twice; {_IF_A_LIST}")
    return found
