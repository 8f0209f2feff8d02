"""A plan as a workbook: a summary, the planner's own rows with the plan added, and a sheet for each tester."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from rich.cells import cell_len

from icftosp.books.source_rows import SourceRow, Value
from icftosp.problem.schedule import Step
from icftosp.report.document import Paragraph
from icftosp.report.plan_view import PlanView, Totals

_CLOCK, _FIGURE, _WHOLE = "yyyy-mm-dd hh:mm", "#,##0.00", "#,##0"
_MOST_WIDTH, _TEXT_WIDTH = 60, 110
_BOLD = Font(name="Calibri", size=11, bold=True)
_PADDED, _CENTRED = Alignment(horizontal="left", indent=1), Alignment(horizontal="center")
_COLUMNS_ON_A_PAGE = 12
_FILLS = {"own": "E8EAED", "added": "D6E4F5", "late": "FDE3D0"}


class _Entry(NamedTuple):
    value: Value
    format: str = ""
    fill: str = ""


def plan_workbook(view: PlanView, texts: Sequence[Paragraph]) -> bytes:
    """`texts` go on the summary: notes below its table, and the others above."""
    book = Workbook(write_only=True)
    _summary(book, view, texts)
    source = view.book.source or _rows_of_the_instance(view)
    own_columns = list(dict.fromkeys(key for row in source for key in row.cells))
    places = {
        step.order: (position, step)
        for steps in view.lanes.values()
        for position, step in enumerate(steps, 1)
    }
    taken = {heading.casefold() for heading, _ in own_columns}
    added = [
        f"{heading} (plan)" if heading.casefold() in taken else heading
        for heading in ("Tester", "Position", *_step_headings(view), "Reason")
    ]

    def own(row: SourceRow) -> list[_Entry]:
        return [_Entry(*row.cells.get(key, (None, ""))) for key in own_columns]

    def planned(row: SourceRow) -> list[_Entry]:
        if row.left_out or row.order not in places:
            reason = (
                f"Not planned: {row.left_out}"
                if row.left_out
                else f"Rejected: {view.reason(row.order)}"
            )
            return [*[_Entry(None)] * (len(added) - 1), _Entry(reason)]
        position, step = places[row.order]
        return [_Entry(step.tester), _Entry(position), *_step_entries(view, step), _Entry(None)]

    own_headings = [_Entry(heading, fill="own") for heading, _ in own_columns]
    _table(
        book,
        "Orders",
        [*own_headings, *_headings(added)],
        [own(row) + planned(row) for row in source],
    )
    for tester, steps in view.lanes.items():
        rows = [
            [
                _Entry(position),
                _Entry(step.order),
                _Entry(step.type),
                _Entry(view.orders[step.order].lot_size, _WHOLE),
                *_step_entries(view, step),
            ]
            for position, step in enumerate(steps, 1)
        ]
        _table(
            book,
            tester.name,
            _headings(["Position", "Order", "Type", "Lot size", *_step_headings(view)]),
            rows,
        )
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def _headings(texts: Iterable[str]) -> list[_Entry]:
    return [_Entry(text, fill="added") for text in texts]


def _step_headings(view: PlanView) -> list[str]:
    unit = "" if view.start else " (min)"
    return ["Setup (min)", f"Start{unit}", f"End{unit}", "Late (min)", "Lot profit"]


def _step_entries(view: PlanView, step: Step) -> list[_Entry]:
    late = _figure(step.late)._replace(fill="late" if step.late else "")
    return [
        _figure(step.setup),
        _moment(view, step.start),
        _moment(view, step.end),
        late,
        _figure(step.profit),
    ]


def _figure(value: float) -> _Entry:
    return (
        _Entry(round(value, 2), _FIGURE)
        if not 0 < abs(value) < 0.1
        else _Entry(float(f"{value:.3g}"))
    )


def _moment(view: PlanView, minutes: float) -> _Entry:
    moment = view.moment(minutes)
    return _Entry(moment, _CLOCK) if isinstance(moment, datetime) else _figure(minutes)


def _rows_of_the_instance(view: PlanView) -> list[SourceRow]:
    def shown(value: Any) -> Value:
        return ", ".join(value) if isinstance(value, tuple) else "yes" if value is True else value

    stated = ((order.id, order.model_dump(exclude_defaults=True)) for order in view.instance.orders)
    return [
        SourceRow(name, {(key, 0): (shown(value), "") for key, value in fields.items()})
        for name, fields in stated
    ]


def _summary(book: Workbook, view: PlanView, texts: Sequence[Paragraph]) -> None:
    sheet, plan = _new_sheet(book, "Summary"), view.plan
    headings = [
        "Tester",
        "Orders",
        "Late orders",
        "Testing (min)",
        "Setup (min)",
        "Available (min)",
        "Profit",
    ]
    for column in range(len(headings)):
        sheet.column_dimensions[get_column_letter(column + 1)].width = _TEXT_WIDTH / len(headings)

    def totals(name: str, steps: Sequence[Step], capacity: float) -> list[_Entry]:
        own = Totals.of(steps)
        figures = map(_figure, (own.testing, own.setup, capacity, own.profit))
        return [_Entry(name), _Entry(own.orders), _Entry(own.late_orders), *figures]

    table = [totals(tester.name, steps, tester.capacity) for tester, steps in view.lanes.items()]
    table.append(totals("Total", plan.sequence, sum(tester.capacity for tester in view.lanes)))
    lines: list[Paragraph | list[_Entry]] = [
        *(text for text in texts if text.style != "note"),
        [],
        _headings(headings),
        *table,
        [],
    ]
    for number, line in enumerate([*lines, *(text for text in texts if text.style == "note")], 1):
        if isinstance(line, Paragraph):
            cell = _cell(
                sheet,
                _Entry(line.text, fill="late" if line.style == "warning" else ""),
                bold=line.style == "lead",
            )
            cell.alignment = Alignment(wrap_text=True, vertical="top")
            sheet.merged_cells.add(f"A{number}:{get_column_letter(len(headings))}{number}")
            sheet.row_dimensions[number].height = 15 * (1 + cell_len(line.text) // _TEXT_WIDTH)
            sheet.append([cell])
        else:
            sheet.append(
                [
                    _cell(sheet, entry, bold=entry.fill == "added" or line is table[-1])
                    for entry in line
                ]
            )


def _table(book: Workbook, title: str, headings: list[_Entry], rows: list[list[_Entry]]) -> None:
    sheet = _new_sheet(book, title)
    for column, entries in enumerate(zip(headings, *rows[:500], strict=True), 1):
        widths = (
            16 if isinstance(entry.value, datetime) else cell_len(str(entry.value or ""))
            for entry in entries
        )
        sheet.column_dimensions[get_column_letter(column)].width = min(
            max(widths) + 4, _MOST_WIDTH + 30 * (column == len(headings))
        )
    sheet.page_setup.fitToWidth = -(-len(headings) // _COLUMNS_ON_A_PAGE)
    sheet.freeze_panes, sheet.print_title_rows, sheet.print_title_cols = "A2", "1:1", "A:A"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(headings))}{len(rows) + 1}"
    sheet.append([_cell(sheet, entry, bold=True) for entry in headings])
    for row in rows:
        sheet.append([_cell(sheet, entry) for entry in row])


def _new_sheet(book: Workbook, name: str) -> Any:
    """Excel takes 31 characters, without some signs, and no name twice in any capitals."""
    stem = re.sub(r"[\\/*?:\[\]'\x00-\x1f]", "_", name)
    taken, title, copy = {other.casefold() for other in (*book.sheetnames, "History")}, stem[:31], 1
    while title.casefold() in taken:
        copy += 1
        title = f"{stem[:25]} ({copy})"
    sheet = book.create_sheet(title)
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.oddHeader.center.text = "&A"  # the sheet's name, so that a printed page tells its tester
    return sheet


def _cell(sheet: Any, entry: _Entry, *, bold: bool = False) -> Any:
    value: Any = entry.value
    cell = WriteOnlyCell(
        sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value) if isinstance(value, str) else value
    )
    if isinstance(value, str):
        cell.data_type = "s"  # or a text that begins with = would be a formula, and #N/A an error
        cell.alignment = _CENTRED if entry.fill in ("own", "added") else _PADDED
    elif entry.format:
        cell.number_format = entry.format
    elif isinstance(value, datetime):
        cell.number_format = _CLOCK if value.time() != datetime.min.time() else "yyyy-mm-dd"
    if bold:
        cell.font = _BOLD
    if entry.fill:
        cell.fill = PatternFill("solid", fgColor=_FILLS[entry.fill])
    return cell
