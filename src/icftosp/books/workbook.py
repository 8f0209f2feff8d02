"""The sheets of an .xlsx file, with merged cells filled and hidden rows marked."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from icftosp.books.sheet import MAX_COLUMNS, MAX_ROWS, Row, Sheet, grid_rows
from icftosp.errors import InputError
from icftosp.problem.instance import MAX_ORDERS

MAX_UNPACKED_MB = 128
_MERGED_AREA = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\s[^>]*?hidden=["'](?:1|true)[^>]*>""")
_ROW_NUMBER = re.compile(rb"""\sr=["'](\d+)""")


def workbook_sheets(path: Path, data: bytes) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            _check_size(path, archive)
            workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [_sheet(path, page, archive) for page in workbook.worksheets]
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


def _sheet(path: Path, page: Any, archive: zipfile.ZipFile) -> Sheet:
    page.reset_dimensions()  # some programs store wrong ones
    place = f"{path}, sheet {page.title!r}"
    rows = grid_rows(place, map(_values_and_formats, page.iter_rows()))
    # openpyxl's quick mode tells of neither merged cells nor hidden rows.
    xml = archive.read(page._worksheet_path)
    for area in _MERGED_AREA.findall(xml):
        _fill(rows, *range_boundaries(area.decode()))
    hidden_tags = b"".join(_HIDDEN_ROW.findall(xml))
    hidden = frozenset(map(int, _ROW_NUMBER.findall(hidden_tags)))
    return Sheet(place, page.title, rows, hidden=hidden)


def _values_and_formats(cells: Any) -> list[tuple[object, str | None]]:
    return [(cell.value, cell.number_format) for cell in cells]


def _fill(rows: list[Row], left: Any, top: Any, right: Any, bottom: Any) -> None:
    """A text is filled downwards only, since one that is merged across is a title."""
    first = bisect_left(rows, top, key=_number)
    last = bisect_right(rows, bottom, key=_number)
    if first == last or rows[first].number != top:
        return
    first_column = left - 1  # openpyxl counts from 1
    source = rows[first].cells.get(first_column)
    if not source:
        return
    is_text = source.number is None
    columns = [first_column] if is_text else range(first_column, min(right, MAX_COLUMNS))
    for row in rows[first:last]:
        copy = source._replace(row=row.number, repeated=row.number > top)
        for column in columns:
            row.cells[column] = copy._replace(column=column)


def _number(row: Row) -> int:
    return row.number
