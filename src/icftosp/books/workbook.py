"""The sheets of an .xlsx file, with all that they show beside their values."""

import io
import warnings
import zipfile
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils.datetime import from_excel

from icftosp.books import workbook_xml
from icftosp.books.number_formats import BUILT_IN, read_format
from icftosp.books.sheet import MAX_COLUMNS, MAX_ROWS, Formula, Row, Sheet, grid_rows
from icftosp.books.workbook_xml import Place
from icftosp.errors import InputError
from icftosp.problem.instance import MAX_ORDERS

MAX_UNPACKED_MB = 128
_LONGEST_DAYS = 366
"""A number that is shown as a time is a length of time up to here, and a date beyond."""
_MILLISECONDS_IN_A_DAY = 86_400_000


def workbook_sheets(path: Path, data: bytes) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as stored:
            _check_size(path, stored)
            stream = workbook_xml.respelled(stored)
        with zipfile.ZipFile(stream) as archive, warnings.catch_warnings(action="ignore"):
            workbook: Any = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            # It knows no East Asian date formats, and takes the h of [$-zh-TW] for hours.
            workbook._date_formats = set()
            strings = [name for name in archive.namelist() if name.endswith("sharedStrings.xml")]
            struck = workbook_xml.partly_struck(archive.read(strings[0])) if strings else set()
            return [_sheet(path, page, archive, struck) for page in workbook.worksheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets a damaged file raise almost anything
        raise InputError(f"{path}: not a readable .xlsx workbook: {error}") from None


def _check_size(path: Path, archive: zipfile.ZipFile) -> None:
    unpacked_mb = sum(member.file_size for member in archive.infolist()) / 2**20
    if unpacked_mb > MAX_UNPACKED_MB:
        raise InputError(f"{path}: unpacks to more than the limit of {MAX_UNPACKED_MB} MB")
    for member in archive.namelist():  # counting is a hundred times quicker than parsing
        if "worksheets/" in member and archive.read(member).count(b"</row>") > MAX_ROWS:
            raise InputError(f"{path}: a sheet has more than the limit of {MAX_ORDERS:,} rows")


def _sheet(path: Path, page: Any, archive: zipfile.ZipFile, struck_texts: set[str]) -> Sheet:
    page.reset_dimensions()  # some programs store wrong ones
    place = f"{path}, sheet {page.title!r}"
    xml = archive.read(page._worksheet_path)
    cells = _Cells(page, xml, struck_texts | workbook_xml.partly_struck(xml))
    rows = grid_rows(place, cells.records())
    spans = {}
    for numbers, columns in workbook_xml.merged_areas(xml):
        _fill(rows, numbers, columns)
        spans[numbers.start, columns.start] = columns
    return Sheet(
        place,
        page.title,
        rows,
        hidden=workbook_xml.hidden_rows(xml),
        struck=frozenset(cells.struck),
        spans=spans,
        asides=workbook_xml.asides(archive, page._worksheet_path, xml),
    )


class _Cells:
    def __init__(self, page: Any, xml: bytes, struck_texts: set[str]) -> None:
        self._page = page
        self._formulas = workbook_xml.uncalculated(xml)
        self._struck_texts = struck_texts
        self.struck: list[Place] = []

    def records(self) -> Iterator[list[tuple[object, str | None]]]:
        for number, row in enumerate(self._page.iter_rows(), 1):
            yield [self._read(cell, (number, column)) for column, cell in enumerate(row)]

    def _read(self, cell: Any, place: Place) -> tuple[object, str | None]:
        if place in self._formulas:
            return Formula(self._formulas[place]), None
        value = cell.value
        if value is None:
            return None, None
        if cell.font.strike or value in self._struck_texts:
            self.struck.append(place)
        if isinstance(value, str):
            return workbook_xml.unescaped(value), None
        number_format = BUILT_IN.get(cell.style_array.numFmtId) or cell.number_format
        if cell.data_type == "n":
            value = _as_shown(value, number_format, self._page.parent.epoch)
        return value, number_format


def _as_shown(days: float, number_format: str, epoch: datetime) -> object:
    """A workbook stores dates and times as days, and only their format tells them from numbers."""
    shown = read_format(number_format)
    with suppress(OverflowError, ValueError):
        if shown.has_time and abs(days) < _LONGEST_DAYS:
            return timedelta(milliseconds=round(days * _MILLISECONDS_IN_A_DAY))
        if shown.has_day or shown.has_time:
            return from_excel(days, epoch)
    return days


def _fill(rows: list[Row], numbers: range, columns: range) -> None:
    """A text is filled downwards only, since one that is merged across is a title."""
    first = bisect_left(rows, numbers.start, key=_number)
    last = bisect_left(rows, numbers.stop, key=_number)
    if first == last or rows[first].number != numbers.start:
        return
    source = rows[first].cells.get(columns.start)
    if not source:
        return
    is_text = source.number is None
    filled = columns[:1] if is_text else range(columns.start, min(columns.stop, MAX_COLUMNS))
    for row in rows[first:last]:
        copy = source._replace(row=row.number, repeated=row.number > numbers.start)
        for column in filled:
            row.cells[column] = copy._replace(column=column)


def _number(row: Row) -> int:
    return row.number
