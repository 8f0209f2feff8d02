"""Finds the rows of the lots that are on a tester now, and the columns that tell of them."""

from collections.abc import Mapping
from dataclasses import replace

from icftosp.books.column_names import read_heading
from icftosp.books.columns import Column
from icftosp.books.date_columns import is_given
from icftosp.books.eligibility import testers_named
from icftosp.books.headings import Header
from icftosp.books.options import BookOptions, Findings
from icftosp.books.sheet import Row
from icftosp.books.units import plain
from icftosp.books.vocabulary.floor import RUNNING, RUNNING_LOTS, STATUS_WITH_TESTER
from icftosp.problem.instance import LONE_TESTER
from icftosp.prose import listed


def with_running_columns(header: Header, options: BookOptions) -> Header:
    """They are looked for last, so that "Remaining qty" stays the lot size where no other is."""
    if not header.every("status") and not _has_column_of_testers(header):
        return header
    rows = header.rows()
    any_runs = any(_runs(header, row, options) for row in rows) or _has_column_of_testers(header)
    spare = [column.heading for column in header.every("quantity")[1:] if not column.mapped]
    candidates = {meaning: list(columns) for meaning, columns in header.candidates.items()}
    for cell in header.unknown + spare:
        column = read_heading(cell, RUNNING_LOTS)
        if not column or column.meaning in candidates:
            continue
        # Where nothing runs, a column "End date" that is filled in means something else.
        if any_runs or column.meaning == "remaining" or not any(column.of(r).text for r in rows):
            candidates[column.meaning] = [column]
            if cell in spare:
                others = candidates["quantity"]
                candidates["quantity"] = [other for other in others if other.heading != cell]
    return replace(header, candidates=candidates)


def _has_column_of_testers(header: Header) -> bool:
    readings = (read_heading(cell, RUNNING_LOTS) for cell in header.unknown)
    meanings = [column.meaning for column in readings if column]
    return "running-on" in [*meanings, *header.candidates]


def _runs(header: Header, row: Row, options: BookOptions) -> bool:
    """Without a status, a lot runs if its row says where."""
    statuses = [plain(column.of(row).text).replace("_", " ") for column in header.every("status")]
    if options.running is not None:
        words = [plain(word).strip().replace("_", " ") for word in options.running.split(",")]
        return any(status in words for status in statuses if status)
    if not any(statuses):
        return any(is_given(column.of(row)) for column in header.every("running-on"))
    return any(status in RUNNING or STATUS_WITH_TESTER.fullmatch(status) for status in statuses)


def running_rows(
    header: Header,
    rows: list[Row],
    platforms: Mapping[str, str],
    options: BookOptions,
    findings: Findings,
) -> dict[int, str]:
    """Each one's tester, by the row's number."""
    running = [row for row in rows if _runs(header, row, options)]
    if not platforms:
        return _on_the_lone_tester(header, running, findings)
    testers = {}
    for row in running:
        column, cell_row = _where(header, row)
        names = testers_named(header, column, cell_row, platforms) if column else None
        possible = list(platforms if names is None else names)
        if len(possible) == 1:
            testers[row.number] = possible[0]
        else:
            findings.warnings.append(
                f"{header.sheet.place}: row {row.number}: the lot is running, but the row does not "
                "name one tester, so it was planned as if it had not begun. "
                'Name its tester under "Tester" or "Running on".'
            )
    return testers


def _where(header: Header, row: Row) -> tuple[Column | None, Row]:
    """The column that names the lot's tester, and the row with just that name in its cell."""
    for column in header.every("running-on"):
        if is_given(column.of(row)):
            return column, row
    for column in header.every("status"):
        if found := STATUS_WITH_TESTER.fullmatch(plain(column.of(row).text)):
            cell = column.of(row)._replace(text=found["tester"])
            return column, row._replace(cells=row.cells | {cell.column: cell})
    return next(iter(header.every("tester")), None), row


def _on_the_lone_tester(header: Header, running: list[Row], findings: Findings) -> dict[int, str]:
    places = (_where(header, row) for row in running)
    names = {plain(column.of(row).text) for column, row in places if column} - {""}
    if len(running) > 1 and len(names) != 1:
        findings.warnings.append(
            f"{header.sheet.place}: the lots in rows {listed(row.number for row in running)} are "
            "all running, but the plan is for one tester, so they were planned as if they had not "
            "begun. Name each one's tester, and list the testers with --testers FILE."
        )
        return {}
    return {row.number: LONE_TESTER for row in running}
