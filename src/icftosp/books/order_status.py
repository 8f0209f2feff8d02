"""Which orders are not to be planned: those that are hidden, struck, held or finished."""

from icftosp.books.columns import BLANK, IGNORE, MOST_VALUES_ADVISED, Column, option
from icftosp.books.headings import Header
from icftosp.books.options import BookOptions, Findings
from icftosp.books.sheet import Row, rows_named
from icftosp.books.units import plain
from icftosp.books.vocabulary.cells import DOUBT, FINISHED, NO, NOT_FINISHED, OPEN, STOPPED
from icftosp.prose import listed


def left_out(
    header: Header, rows: list[Row], options: BookOptions, findings: Findings
) -> dict[int, str]:
    """The reasons, by the rows' numbers."""
    hidden = _hidden(header, rows, options, findings)
    stopped = _struck(header, rows, options, findings)
    for column in header.every("hold"):
        _warn_of_broken(column, rows, findings)
        for row in rows:
            if _is_held(column, row):
                stopped[row.number] = f'its "{column.heading.text}" is {column.of(row).text}'
    for column in header.every("status"):
        _add_stopped(column, rows, stopped, findings)
    return hidden | stopped


def _hidden(
    header: Header, rows: list[Row], options: BookOptions, findings: Findings
) -> dict[int, str]:
    hidden = [row.number for row in rows if row.number in header.sheet.hidden]
    if options.hidden_rows == "skip":
        return dict.fromkeys(hidden, "its row is hidden")
    if hidden and not options.hidden_rows:
        findings.warnings.append(
            f"Sheet {header.sheet.name!r} has orders that are hidden or filtered out, in "
            f"{rows_named(hidden)}. They were planned like the rest; "
            "say --hidden-rows skip or --hidden-rows plan."
        )
    return {}


def is_struck_out(header: Header, row: Row, options: BookOptions) -> bool:
    """Whether its name is struck through, or most of its cells."""
    if not header.sheet.struck or options.struck_rows == "plan":
        return False
    struck = {column for column in row.cells if (row.number, column) in header.sheet.struck}
    names = header.clearest("order")
    return len(struck) > len(row.cells) / 2 or any(name.heading.column in struck for name in names)


def _struck(
    header: Header, rows: list[Row], options: BookOptions, findings: Findings
) -> dict[int, str]:
    struck = [row.number for row in rows if is_struck_out(header, row, options)]
    if struck and not options.struck_rows:
        findings.warnings.append(
            f"Sheet {header.sheet.name!r} has orders that are struck through, in "
            f"{rows_named(struck)}. They were left out; "
            "say --struck-rows skip or --struck-rows plan."
        )
    return dict.fromkeys(struck, "its row is struck through")


def _warn_of_broken(column: Column, rows: list[Row], findings: Findings) -> None:
    if broken := [row.number for row in rows if column.of(row).is_broken]:
        findings.warnings.append(
            f'"{column.heading.text}" holds an error or a formula with no value in '
            f"{rows_named(broken)}, which was taken to mean no. Correct it, or give "
            f"{option(column.heading, IGNORE)}."
        )


def _is_held(column: Column, row: Row) -> bool:
    text = column.of(row).text
    if column.of(row).is_broken:
        return False
    if column.values:
        return column.lists(text)
    # Such a column often holds the reason for the hold in place of a yes.
    return bool(text) and plain(text) not in NO


def _add_stopped(
    column: Column, rows: list[Row], reasons: dict[int, str], findings: Findings
) -> None:
    statuses = dict.fromkeys(column.of(row).text for row in rows)
    stops = {status: _is_stopped(column, status) for status in statuses}
    for row in rows:
        status = column.of(row).text
        if stops[status]:
            reasons[row.number] = f"its status is {status or 'blank'}"
    unknown = [repr(status) for status in statuses if stops[status] is None]
    if unknown:
        planned = dict.fromkeys(column.of(row).text for row in rows if row.number not in reasons)
        examples = ",".join([text or BLANK for text in planned][:MOST_VALUES_ADVISED])
        findings.warnings.append(
            f"Orders with the status {listed(unknown)} were planned, and may not be open. "
            f"List the statuses to plan, as with {option(column.heading, f'status:{examples}')}."
        )


def _is_stopped(column: Column, status: str) -> bool | None:
    """None where it cannot be told, as of "Running" or "Hold released"."""
    if column.values:
        return not column.lists(status)
    if status.startswith("="):  # a formula with no value, in which any word may stand
        return None
    status = plain(status)
    if not status or status in NOT_FINISHED:
        return False
    status = status.replace("_", " ")
    says_stopped = STOPPED.occur_in(status) or status in FINISHED
    if says_stopped == OPEN.occur_in(status) or DOUBT.occur_in(status):
        return None
    return says_stopped
