"""Writes a book's files. Workbooks come from XlsxWriter, which the planner does not use."""

import csv
from datetime import date, datetime
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from bench.figures.readings.books import Book
from bench.figures.readings.layout import Cell, Layout, Row
from bench.figures.readings.truth import CAPACITY

_DATE_FORMATS = {date: "14", datetime: "22"}
_ISO_DATE = "ISO_DATE"
_TRANSITIONAL = "http://schemas.openxmlformats.org"
_STRICT = "http://purl.oclc.org/ooxml"
_TO_STRICT = {
    f"{_TRANSITIONAL}/spreadsheetml/2006/": f"{_STRICT}/spreadsheetml/",
    f"{_TRANSITIONAL}/drawingml/2006/": f"{_STRICT}/drawingml/",
    f"{_TRANSITIONAL}/officeDocument/2006/": f"{_STRICT}/officeDocument/",
    'extended-properties"': 'extendedProperties"',
    "<workbook ": '<workbook conformance="strict" ',
    f't="str"><f>{_ISO_DATE}</f>': 't="d">',
}


def write_book(book: Book, layout: Layout, folder: Path) -> list[str]:
    """Returns the arguments that a planner would give to `icftosp solve`."""
    folder.mkdir(parents=True, exist_ok=True)
    if book.csv:
        arguments = []
        options = [], ["--setups"], ["--testers"]
        for option, (name, rows) in zip(options, layout.sheets.items(), strict=False):
            path = folder / f"{name}.csv"
            _write_csv(book, rows, path)
            arguments += [*option, str(path)]
    else:
        path = folder / "book.xlsx"
        _write_workbook(book, layout, path)
        arguments = [str(path)]
    if not book.testers:
        arguments += ["--capacity", str(CAPACITY)]
    if layout.has_dates:
        arguments += ["--start", f"{book.start:%Y-%m-%d %H:%M}"]
    return arguments + book.options


def _write_csv(book: Book, rows: list[Row], path: Path) -> None:
    def text(value: Any) -> str:
        return str(value).replace(".", book.decimal) if isinstance(value, float) else str(value)

    with path.open("w", encoding=book.csv, newline="") as file:
        writer = csv.writer(file, delimiter=book.delimiter)
        writer.writerows([text(cell.value) for cell in row.cells] for row in rows)


def _write_workbook(book: Book, layout: Layout, path: Path) -> None:
    cells = [cell for rows in layout.sheets.values() for row in rows for cell in row.cells]
    with Workbook(path, {"date_1904": book.date_1904, "in_memory": True}) as workbook:
        # Excel asks for no new calculation. A program that leaves its formulas unworked does.
        workbook.calc_on_load = any(cell.formula and not cell.value for cell in cells)
        for name, rows in layout.sheets.items():
            sheet = workbook.add_worksheet(name)
            for index, row in enumerate(rows):
                if "hidden" in row.marks:
                    sheet.set_row(index, options={"hidden": True})
                for column, cell in enumerate(row.cells):
                    style = workbook.add_format(_style(cell, row))
                    _write_cell(sheet, (index, column), cell, style, strict=book.strict)
            sheet.set_column("A:K", width=18)
        for method, *arguments in book.calls:
            getattr(workbook.worksheets()[0], method)(*arguments)
    if book.strict:
        _make_strict(path)


def _style(cell: Cell, row: Row) -> dict[str, Any]:
    style: dict[str, Any] = {"font_strikeout": cell.struck or "struck" in row.marks}
    if "grey" in row.marks:
        style["bg_color"] = "#BFBFBF"
    if code := cell.number_format or _DATE_FORMATS.get(type(cell.value)):
        style["num_format"] = int(code) if code.isdigit() and code != "0" else code
    return style


def _write_cell(
    sheet: Worksheet, place: tuple[int, int], cell: Cell, style: Any, *, strict: bool
) -> None:
    if cell.formula:
        sheet.write_formula(*place, cell.formula, style, cell.value)
    elif strict and isinstance(cell.value, date):
        # Strict files hold dates as ISO text, which _make_strict makes of this formula.
        sheet.write_formula(*place, _ISO_DATE, style, cell.value.isoformat())
    else:
        sheet.write(*place, cell.value, style)


def _make_strict(path: Path) -> None:
    with ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            for old, new in _TO_STRICT.items():
                text = text.replace(old, new)
            archive.writestr(name, text)
