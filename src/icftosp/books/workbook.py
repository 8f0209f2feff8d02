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


def workbook_sheets(path: Path, data: bytes) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_MB << 20:
                raise InputError(f"{path}: unpacks to more than the limit of {MAX_UNPACKED_MB} MB")
            for member in archive.namelist():  # counting is a hundred times quicker than parsing
                if "worksheets/" in member and archive.read(member).count(b"</row>") > MAX_ROWS:
                    raise InputError(
                        f"{path}: a sheet has more than the limit of {MAX_ORDERS:,} rows"
                    )
            pages = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True
            ).worksheets
            return [_sheet(path, page, archive) for page in pages]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets a damaged file raise almost anything
        raise InputError(f"{path}: not a readable .xlsx workbook: {error}") from None


def _sheet(path: Path, page: Any, archive: zipfile.ZipFile) -> Sheet:
    page.reset_dimensions()  # some programs store wrong ones
    place = f"{path}, sheet {page.title!r}"
    rows = grid_rows(
        place, ([(cell.value, cell.number_format) for cell in row] for row in page.iter_rows())
    )
    # openpyxl's quick mode tells of neither merged cells nor hidden rows.
    xml = archive.read(page._worksheet_path)
    for area in re.findall(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""", xml):
        _fill(rows, *range_boundaries(area.decode()))
    tags = re.findall(rb"""<(?:\w+:)?row\s[^>]*?hidden=["'](?:1|true)[^>]*>""", xml)
    hidden = frozenset(
        int(number) for tag in tags for number in re.findall(rb"""\sr=["'](\d+)""", tag)
    )
    return Sheet(place, page.title, rows, hidden=hidden)


def _fill(rows: list[Row], left: Any, top: Any, right: Any, bottom: Any) -> None:
    """A text is filled downwards only, since one that is merged across is a title."""
    first, last = bisect_left(rows, top, key=_number), bisect_right(rows, bottom, key=_number)
    if (
        first == last
        or rows[first].number != top
        or not (source := rows[first].cells.get(left - 1))
    ):
        return
    columns = range(left - 1, min(right, MAX_COLUMNS) if source.number is not None else left)
    for row in rows[first:last]:
        copy = source._replace(row=row.number, repeated=row.number > top)
        row.cells.update({column: copy._replace(column=column) for column in columns})


def _number(row: Row) -> int:
    return row.number
