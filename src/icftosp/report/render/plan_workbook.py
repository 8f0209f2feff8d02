"""A plan as a workbook: a summary, the planner's rows with the plan added, and each tester's."""

import io
import itertools
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from rich.cells import cell_len

from icftosp.books.source_rows import SourceRow, Value
from icftosp.problem.instance import Tester
from icftosp.problem.schedule import Step
from icftosp.problem.uptime import Uptime
from icftosp.report.changes_view import HEADINGS, NO_LONGER_OPEN, ChangesView
from icftosp.report.document import Paragraph
from icftosp.report.own_columns import headed
from icftosp.report.plan_view import PlanView, Totals
from icftosp.report.render.worksheets import (
    CLOCK_FORMAT,
    Entry,
    add_row,
    add_table,
    new_cell,
    new_sheet,
)

_FIGURE_FORMAT = "#,##0.00"
_WHOLE_FORMAT = "#,##0"
_SMALL_FIGURE = 0.1  # below it, two decimals would show too little
_TEXT_WIDTH = 110
_LINE_HEIGHT = 15
_LEAST_WIDTH = 14
_PADDING = 3
_BLANK = Entry(None)
_SUMMARY_HEADINGS = (
    "Tester",
    "Orders",
    "Late orders",
    "Testing (min)",
    "Setup (min)",
    "Available (min)",
    "Profit",
)


def plan_workbook(view: PlanView, texts: Sequence[Paragraph]) -> bytes:
    """`texts` go on the summary: notes below its table, and the others above."""
    book = Workbook(write_only=True)
    if view.changes:
        _add_changes(book, view.changes, view.headline)
    _add_summary(book, view, texts)
    _add_orders(book, view)
    for tester, steps in view.floor.lanes.items():
        _add_tester(book, view, tester, steps)
    if view.floor.has_stops:
        _add_downtime(book, view)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _add_changes(book: Workbook, changes: ChangesView, headline: str) -> None:
    sheet = new_sheet(book, "Changes")
    rows = [*changes.rows, *changes.no_longer_open]
    for column, texts in enumerate(zip(HEADINGS, *rows, strict=True), 1):
        least = _TEXT_WIDTH / 2 if column == len(HEADINGS) else _LEAST_WIDTH
        width = max(least, *(cell_len(text) + _PADDING for text in texts))
        sheet.column_dimensions[get_column_letter(column)].width = min(width, _TEXT_WIDTH)
    paragraphs = [
        Paragraph(changes.headline, "lead"),
        *map(Paragraph, [*changes.details, headline]),
    ]
    for number, paragraph in enumerate(paragraphs, 1):
        _add_paragraph(sheet, number, paragraph, len(HEADINGS))
    tables = {"Changed in this plan": changes.rows, NO_LONGER_OPEN: changes.no_longer_open}
    for title, table in tables.items():
        if not table:
            continue
        add_row(sheet, [])
        add_row(sheet, [Entry(title)], bold=True)
        add_row(sheet, _headings(HEADINGS), bold=True)
        for row in table:
            add_row(sheet, [Entry(text or None) for text in row])


def _add_summary(book: Workbook, view: PlanView, texts: Sequence[Paragraph]) -> None:
    sheet = new_sheet(book, "Summary")
    width = _TEXT_WIDTH / len(_SUMMARY_HEADINGS)
    for column in range(1, len(_SUMMARY_HEADINGS) + 1):
        sheet.column_dimensions[get_column_letter(column)].width = width

    headings = _headings(_SUMMARY_HEADINGS)
    testers = [_totals(view, tester.name, steps, [tester]) for tester, steps in view.lanes.items()]
    total = _totals(view, "Total", view.plan.sequence, view.instance.floor)
    above = [text for text in texts if text.style != "note"]
    below = [text for text in texts if text.style == "note"]
    lines: list[Paragraph | list[Entry]] = [*above, [], headings, *testers, total, [], *below]
    for number, line in enumerate(lines, 1):
        if isinstance(line, Paragraph):
            _add_paragraph(sheet, number, line, len(_SUMMARY_HEADINGS))
        else:
            add_row(sheet, line, bold=line is headings or line is total)


def _totals(
    view: PlanView, name: str, steps: Sequence[Step], testers: Sequence[Tester]
) -> list[Entry]:
    """The time available is what downtime and the running lots leave."""
    totals = Totals.of(steps, view.orders)
    capacity = sum(float(Uptime.of(one.downtime).worked(one.capacity)) for one in testers)
    figures = map(_figure, (totals.testing, totals.setup, capacity, totals.profit))
    return [Entry(name), Entry(totals.orders), Entry(totals.late_orders), *figures]


def _add_paragraph(sheet: Any, row: int, paragraph: Paragraph, columns: int) -> None:
    """Across the whole table. Excel does not fit a merged row's height to its text."""
    fill = "late" if paragraph.style == "warning" else ""
    cell = new_cell(sheet, Entry(paragraph.text, fill=fill), bold=paragraph.style == "lead")
    cell.alignment = Alignment(wrap_text=True, vertical="top")
    sheet.merged_cells.add(f"A{row}:{get_column_letter(columns)}{row}")
    lines = 1 + cell_len(paragraph.text) // _TEXT_WIDTH
    sheet.row_dimensions[row].height = _LINE_HEIGHT * lines
    sheet.append([cell])


def _add_orders(book: Workbook, view: PlanView) -> None:
    source = view.book.source or _rows_of_the_instance(view)
    own_columns = list(dict.fromkeys(key for row in source for key in row.cells))
    taken = {heading.casefold() for heading, _ in own_columns}
    added = [
        f"{heading} (plan)" if heading.casefold() in taken else heading
        for heading in ("Tester", "Position", *_step_headings(view), "Reason")
    ]
    planned = {}
    for steps in view.floor.lanes.values():
        for position, step in _positions(view, steps):
            planned[step.order] = [Entry(step.tester), position, *_step_entries(view, step)]
    no_plan = [_BLANK] * (len(added) - 1)

    rows = []
    for row in source:
        own = [Entry(*row.cells[key]) if key in row.cells else _BLANK for key in own_columns]
        if row.left_out:
            rows.append([*own, *no_plan, Entry(f"Not planned: {row.left_out}")])
        elif row.order in planned:
            rows.append([*own, *planned[row.order], _BLANK])
        else:
            rows.append([*own, *no_plan, Entry(f"Rejected: {view.reason(row.order)}")])
    own_headings = [Entry(heading, fill="own") for heading, _ in own_columns]
    add_table(book, "Orders", own_headings + _headings(added), rows)


def _rows_of_the_instance(view: PlanView) -> list[SourceRow]:
    rows = []
    for order in view.instance.orders:
        stated = order.model_dump(exclude_defaults=True)
        cells = {(key, 0): (_shown(value), "") for key, value in stated.items()}
        rows.append(SourceRow(order.id, cells))
    return rows


def _shown(value: Value | tuple[str, ...]) -> Value:
    if isinstance(value, tuple):
        return ", ".join(value)
    return "yes" if value is True else value


def _add_tester(book: Workbook, view: PlanView, name: str, steps: list[Step]) -> None:
    headings = ["Position", "Order", "Type", "Lot size", *_step_headings(view)]
    own = headed(view.own.details, beside=[*headings, "Tester", "Start", "End"])
    rows = []
    for position, step in _positions(view, steps):
        details = [Entry(*view.own.cell(step.order, key)) for key in own.values()]
        lot_size = Entry(view.floor.units(step), _WHOLE_FORMAT)
        order = [position, Entry(step.order), Entry(step.type), lot_size]
        rows.append(order + _step_entries(view, step) + details)
    own_headings = [Entry(heading, fill="own") for heading in own]
    add_table(book, name, _headings(headings) + own_headings, rows)


def _positions(view: PlanView, steps: list[Step]) -> Iterator[tuple[Entry, Step]]:
    numbers = itertools.count(1)
    for step in steps:
        is_running = step.order in view.floor.running
        yield Entry("running", fill="running") if is_running else Entry(next(numbers)), step


def _add_downtime(book: Workbook, view: PlanView) -> None:
    rows = []
    for tester, stops in view.floor.stops.items():
        for stop in stops:
            times = [_moment(view, stop.start), _moment(view, stop.end)]
            rows.append([Entry(tester), *times, _figure(stop.end - stop.start), Entry(stop.reason)])
    unit = "" if view.start else " (min)"
    headings = ["Tester", f"From{unit}", f"To{unit}", "Length (min)", "Reason"]
    add_table(book, "Downtime", _headings(headings), rows)


def _headings(texts: Iterable[str]) -> list[Entry]:
    return [Entry(text, fill="added") for text in texts]


def _step_headings(view: PlanView) -> list[str]:
    unit = "" if view.start else " (min)"
    return [
        "Setup (min)",
        f"Start{unit}",
        f"End{unit}",
        "Late (min)",
        "Lot profit",
        *view.remarks,
    ]


def _step_entries(view: PlanView, step: Step) -> list[Entry]:
    times = [_moment(view, step.start), _moment(view, step.end)]
    remarks = [Entry(texts.get(step.order)) for texts in view.remarks.values()]
    if step.order in view.floor.running:  # its setup, lateness and profit are not the plan's
        return [_BLANK, *times, _BLANK, _BLANK, *remarks]
    late = _figure(step.late)._replace(fill="late" if step.late else "")
    return [_figure(step.setup), *times, late, _figure(step.profit), *remarks]


def _figure(value: float) -> Entry:
    if 0 < abs(value) < _SMALL_FIGURE:
        return Entry(float(f"{value:.3g}"))
    return Entry(round(value, 2), _FIGURE_FORMAT)


def _moment(view: PlanView, minutes: float) -> Entry:
    moment = view.moment(minutes)
    return Entry(moment, CLOCK_FORMAT) if isinstance(moment, datetime) else _figure(minutes)
