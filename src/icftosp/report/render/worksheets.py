"""Sheets and cells of a workbook, laid out to be read and printed."""

import math
import re
from collections.abc import Sequence
from datetime import datetime, time
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from rich.cells import cell_len

from icftosp.books.source_rows import Value

CLOCK_FORMAT = "yyyy-mm-dd hh:mm"
_DAY_FORMAT = "yyyy-mm-dd"
_BOLD = Font(name="Calibri", size=11, bold=True)
_PADDED = Alignment(horizontal="left", indent=1)
_CENTRED = Alignment(horizontal="center")
_FILLS = {"own": "E8EAED", "added": "D6E4F5", "late": "FDE3D0", "running": "D5EEE3"}
_HEADING_FILLS = ("own", "added")

_ROWS_MEASURED = 500
_ROOM_FOR_THE_FILTER = 4
_MOST_WIDTH = 60
_MOST_LAST_WIDTH = 90  # the last column holds sentences
_COLUMNS_ON_A_PAGE = 15  # a tester's sheet has up to that many, and goes to the operators on paper

# Excel's rules for the name of a sheet.
_LONGEST_NAME = 31
_NOT_IN_A_NAME = re.compile(r"[\\/*?:\[\]'\x00-\x1f]")
_RESERVED_NAME = "History"

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9a-fA-F]{4}_)")  # Excel reads _x000D_ as a carriage return


class Entry(NamedTuple):
    value: Value
    format: str = ""
    fill: str = ""


def add_table(book: Workbook, title: str, headings: list[Entry], rows: list[list[Entry]]) -> None:
    sheet = new_sheet(book, title)
    for column, entries in enumerate(zip(headings, *rows[:_ROWS_MEASURED], strict=True), 1):
        most = _MOST_LAST_WIDTH if column == len(headings) else _MOST_WIDTH
        width = max(map(_width, entries)) + _ROOM_FOR_THE_FILTER
        sheet.column_dimensions[get_column_letter(column)].width = min(width, most)
    sheet.page_setup.fitToWidth = math.ceil(len(headings) / _COLUMNS_ON_A_PAGE)
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.print_title_cols = "A:A"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(headings))}{len(rows) + 1}"
    add_row(sheet, headings, bold=True)
    for row in rows:
        add_row(sheet, row)


def _width(entry: Entry) -> int:
    if isinstance(entry.value, datetime):
        return len(CLOCK_FORMAT)
    return cell_len(str(entry.value or ""))


def new_sheet(book: Workbook, name: str) -> Any:
    sheet = book.create_sheet(_free_title(book, name))
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0  # as many pages down as it takes
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.oddHeader.center.text = "&A"  # the sheet's name, so that a printed page tells its tester
    return sheet


def _free_title(book: Workbook, name: str) -> str:
    """Excel takes no name twice, in any capitals."""
    taken = {other.casefold() for other in (*book.sheetnames, _RESERVED_NAME)}
    stem = _NOT_IN_A_NAME.sub("_", _LIKE_AN_ESCAPE.sub("-", _NOT_IN_XML.sub(" ", name)))
    short_stem = stem[: _LONGEST_NAME - len(" (999)")]
    title = stem[:_LONGEST_NAME]
    copy = 1
    while title.casefold() in taken:
        copy += 1
        title = f"{short_stem} ({copy})"
    return title


def add_row(sheet: Any, entries: Sequence[Entry], *, bold: bool = False) -> None:
    sheet.append([new_cell(sheet, entry, bold=bold) for entry in entries])


def new_cell(sheet: Any, entry: Entry, *, bold: bool = False) -> Any:
    value: Any = entry.value
    if isinstance(value, str):
        value = _LIKE_AN_ESCAPE.sub("_x005F_", _NOT_IN_XML.sub(" ", value))
    cell = WriteOnlyCell(sheet, value)
    if isinstance(value, str):
        cell.data_type = "s"  # or a text that begins with = would be a formula, and #N/A an error
        cell.alignment = _CENTRED if entry.fill in _HEADING_FILLS else _PADDED
    elif entry.format:
        cell.number_format = entry.format
    elif isinstance(value, datetime):
        cell.number_format = _DAY_FORMAT if value.time() == time.min else CLOCK_FORMAT
    if bold:
        cell.font = _BOLD
    if entry.fill:
        cell.fill = PatternFill("solid", fgColor=_FILLS[entry.fill])
    return cell
