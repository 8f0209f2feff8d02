"""The orders sheet."""

import re

from pydantic import ValidationError

from icftosp.books.headings import ORDER_HEADINGS, Header, find_header
from icftosp.books.numbers import Numbers
from icftosp.books.setup_sheet import Setups, is_total
from icftosp.books.sheet import Row, Sheet
from icftosp.errors import InputError, explain
from icftosp.problem.instance import Order

_REQUIRED = {"type": "Test type", "unit time": "Process time", "unit profit": "Profit"}
_LIKE_A_LOT_SIZE = re.compile(r"(lot|batch).*size|qty|quantit|units|volume|pcs|^lots?$", re.IGNORECASE)
_MEANINGS = {
    "order": "the order's name",
    "type": "the test type",
    "unit time": "minutes per unit",
    "lot size": "units in the lot",
    "unit profit": "profit per unit",
}


def order_header(sheet: Sheet) -> Header | None:
    return find_header(sheet, ORDER_HEADINGS, _REQUIRED)


def read_orders(sheet: Sheet, setups: Setups, decimal: str | None) -> tuple[list[Order], list[str]]:
    """The orders, and notes on how the columns were read."""
    header = order_header(sheet)
    if not header:
        raise InputError(f"{sheet.place}: no header found: expected columns such as {', '.join(_REQUIRED.values())}")
    if missing := [example for role, example in _REQUIRED.items() if role not in header.columns]:
        found = ", ".join(cell.text for cell in header.row.cells.values())
        raise InputError(f"{sheet.place}: row {header.row.number}: no column {missing[0]!r} among: {found:.200}")
    for cell in () if "lot size" in header.columns else header.row.cells.values():
        if cell not in header.columns.values() and _LIKE_A_LOT_SIZE.search(cell.text):
            raise sheet.error(cell, "if this is the lot size, call it 'Lot size'; if not, add such a column", cell.text)
    rows = sheet.rows_below(header.row)
    if not rows:
        raise InputError(f"{sheet.place}: no orders below the header in row {header.row.number}")
    numeric = {
        role: [row.at(heading.column) for row in rows]
        for role, heading in header.columns.items()
        if role not in ("order", "type")
    }
    numbers = Numbers(
        sheet, (cell for cells in numeric.values() for cell in cells), decimal, numeric.get("lot size", ())
    )
    orders, first_rows = [], dict[str, int]()
    for row in rows:
        order = _order(sheet, header, row, setups, numbers)
        orders.append(order)
        if first_rows.setdefault(order.id, row.number) != row.number:
            heading = header.columns["order"]
            cause = f"duplicate order {order.id!r}, first in row {first_rows[order.id]}"
            raise sheet.error(row.at(heading.column), cause, heading.text)
    return orders, _notes(header)


def _order(sheet: Sheet, header: Header, row: Row, setups: Setups, numbers: Numbers) -> Order:
    cells = {role: row.at(heading.column) for role, heading in header.columns.items()}

    def fault(role: str, cause: str) -> InputError:
        return sheet.error(cells[role], cause, header.columns[role].text)

    def number(role: str) -> float:
        return numbers.read(cells[role], header.columns[role].text, signed=role == "unit profit")

    kind = setups.find(cells["type"].text)
    suspects = row.cells.values() if kind is None else [cells.get("order", cells["type"])]
    if total := next((cell for cell in suspects if is_total(cell.text)), None):
        raise sheet.error(total, "this looks like a totals row, not an order; delete it")
    if not cells["type"].text:
        raise fault("type", "the type is missing; if this is a totals row or a note, delete it")
    if kind is None:
        raise fault("type", f"unknown type {cells['type'].text!r}: {setups.sheet.place} has no setups for it")
    if "order" in cells and not cells["order"].text:
        raise fault("order", "the order has no name")
    lot_size = number("lot size") if "lot size" in cells else 1.0
    if lot_size < 1 or not lot_size.is_integer():
        raise fault("lot size", f"{cells['lot size'].text} is not a whole number of 1 or more")
    try:
        return Order(
            id=cells["order"].text if "order" in cells else f"row {row.number}",
            type=setups.names[kind],
            unit_time=number("unit time"),
            lot_size=int(lot_size),
            unit_profit=number("unit profit"),
        )
    except ValidationError as error:
        raise InputError(f"{sheet.place}: row {row.number}: {explain(error)}") from None


def _notes(header: Header) -> list[str]:
    read = "; ".join(f'"{cell.text}" as {_MEANINGS[role]}' for role, cell in header.columns.items())
    notes = [f"Columns were read so: {read}."]
    if ignored := [f'"{cell.text}"' for cell in header.row.cells.values() if cell not in header.columns.values()]:
        notes.append(f"Columns ignored: {', '.join(ignored)}.")
    if "lot size" not in header.columns:
        notes.append("There is no lot size column, so every lot is 1 unit.")
    if "order" not in header.columns:
        notes.append("There is no order column, so orders are named by their rows.")
    return notes
