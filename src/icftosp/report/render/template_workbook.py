"""The workbook to fill in, with its lists to pick from and its hints."""

import io
from typing import Any

from openpyxl import Workbook
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.datavalidation import DataValidation

from icftosp.books.template import SHEETS, Listed, TemplateColumn, TemplateSheet
from icftosp.problem.instance import MAX_TYPES
from icftosp.report.render.worksheets import CLOCK_FORMAT, Entry, add_row, new_sheet

_LAST_ROW = 10_000
_LEAST_WIDTH = 14
_DATE_WIDTH = 18
_MARGIN = 3
_AT_LEAST = {"number": ("decimal", "0"), "count": ("whole", "1"), "date": ("date", "36526")}
"""Excel's kind of check, and its lower limit. Day 36526 is the first of the year 2000."""


def template_workbook() -> bytes:
    book = Workbook(write_only=True)
    for sheet in SHEETS:
        _add_sheet(book, sheet)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _add_sheet(book: Workbook, template: TemplateSheet) -> None:
    sheet = new_sheet(book, template.name)
    sheet.freeze_panes = "B2"
    for number, column in enumerate(template.columns, 1):
        _lay_out(sheet, get_column_letter(number), column)
    add_row(sheet, [Entry(column.heading, fill="added") for column in template.columns], bold=True)
    for row in zip(*map(_examples, template.columns), strict=True):
        add_row(sheet, row)


def _examples(column: TemplateColumn) -> list[Entry]:
    number_format = CLOCK_FORMAT if column.takes == "date" else ""
    return [Entry(value, number_format) for value in column.examples]


def _lay_out(sheet: Any, letter: str, column: TemplateColumn) -> None:
    least = _DATE_WIDTH if column.takes == "date" else _LEAST_WIDTH
    sheet.column_dimensions[letter].width = max(len(column.heading) + _MARGIN, least)
    check = _check(column)
    check.allow_blank = True
    check.prompt = column.hint
    check.showInputMessage = bool(column.hint)
    check.add(f"{letter}2:{letter}{_LAST_ROW}")
    sheet.data_validations.append(check)


def _check(column: TemplateColumn) -> Any:
    takes = column.takes
    if isinstance(takes, Listed):
        names = f"{quote_sheetname(takes.sheet)}!$A$2:$A${MAX_TYPES + 1}"
        return DataValidation(type="list", formula1=names, showErrorMessage=takes.only)
    if isinstance(takes, tuple):
        return DataValidation(type="list", formula1=f'"{",".join(takes)}"', showErrorMessage=True)
    if takes == "text":
        return DataValidation()
    kind: Any
    kind, least = _AT_LEAST[takes]
    return DataValidation(
        type=kind, operator="greaterThanOrEqual", formula1=least, showErrorMessage=True
    )
