"""Tells the rows that hold orders from totals and remarks."""

import re

from icftosp.books.columns import Column
from icftosp.books.headings import Header
from icftosp.books.numbers import is_number
from icftosp.books.options import Findings
from icftosp.books.setups import Setups
from icftosp.books.sheet import Row, rows_named
from icftosp.books.totals import is_total

_MOST_CELLS_IN_A_REMARK = 4
_MOST_WORDS_IN_A_TOTAL = 3
_LAST_WORD = re.compile(r"\s*([a-zA-Z]+|[^\x00-\x7f]{2})$")
_MOST_DIGITS = 15  # that a float holds exactly


def order_rows(header: Header, setups: Setups, findings: Findings) -> tuple[list[Row], list[Row]]:
    """Those with orders, and those with remarks."""
    figures = header.clearest("time", "rate", "quantity", "profit", "price")
    labels = header.every("order", "type", "attribute")
    orders: list[Row] = []
    totals = []
    remarks = []
    for row in header.rows():
        is_remark = _is_remark(row, labels, figures, setups)
        if is_remark and len(next(iter(row.cells.values())).text.split()) > _MOST_WORDS_IN_A_TOTAL:
            remarks.append(row)
        elif (
            _is_labelled_total(row, labels, setups)
            or _is_subtotal(row, labels, setups)
            or _sums_up(row, orders, labels, figures)
        ):
            totals.append(row.number)
        elif is_remark:
            remarks.append(row)
        else:
            orders.append(row)
    if totals:
        findings.notes.append(f"Skipped as totals: {rows_named(totals)}.")
    return orders, remarks


def _is_remark(row: Row, labels: list[Column], figures: list[Column], setups: Setups) -> bool:
    """A line of words, and no order with a cell missing."""
    cells = [column.of(row) for column in figures]
    if any(is_number(cell) or cell.value for cell in cells):
        return False
    if len(row.cells) == 1:
        return True
    is_broken = any(cell.is_broken for cell in cells)
    return (
        len(row.cells) <= _MOST_CELLS_IN_A_REMARK
        and not is_broken
        and not _names_a_type(row, labels, setups)
    )


def _is_labelled_total(row: Row, labels: list[Column], setups: Setups) -> bool:
    """A row that names a type is an order, unless its name or type is the bare word."""
    if _names_a_type(row, labels, setups):
        return any(is_total(column.of(row).text, alone=True) for column in labels)
    return any(is_total(cell.text) for cell in row.cells.values())


def _names_a_type(row: Row, labels: list[Column], setups: Setups) -> bool:
    """A number counts only as a label, since a time or a quantity may equal a type's name."""
    if any(setups.find(column.of(row).text) for column in labels):
        return True
    attributes = [column.of(row).text for column in labels if column.meaning == "attribute"]
    if any(attributes) and not any(map(is_total, attributes)):
        return True
    return any(setups.find(cell.text) for cell in row.cells.values() if not is_number(cell))


def _is_subtotal(row: Row, labels: list[Column], setups: Setups) -> bool:
    """A name such as "QFN48 total", as a spreadsheet's own subtotals have."""
    texts = (column.of(row).text for column in labels)
    return any(is_total(text) and setups.find(_LAST_WORD.sub("", text)) for text in texts)


def _sums_up(row: Row, above: list[Row], labels: list[Column], figures: list[Column]) -> bool:
    """Whether a row with no name and no type holds the sum of a column."""
    if not above or not labels or any(column.of(row).text for column in labels):
        return False
    for column in figures:
        own = _digits(column, row)
        if own > 0 and own == sum(_digits(column, other) for other in above):
            return True
    return False


def _digits(column: Column, row: Row) -> float:
    """The cell's number. Of a text only the digits count, as the decimal mark is not yet known."""
    cell = column.of(row)
    if cell.number:
        return cell.number
    digits = re.sub(r"\D", "", cell.text)[:_MOST_DIGITS]
    return float(digits or 0)
