"""Tells of a sheet's columns that were not used."""

from collections.abc import Callable, Collection, Iterable, Sequence

from icftosp.books.bearing import label_may_bear, remark_may_bear
from icftosp.books.columns import IGNORE, Column, option
from icftosp.books.headings import Header
from icftosp.books.labels import is_label, is_note, numbers_the_rows
from icftosp.books.options import Findings, Table
from icftosp.books.sheet import Cell, Row, column_letters


def tell_of_unused(
    header: Header,
    used: Iterable[Column],
    rows: Sequence[Row],
    findings: Findings,
    harmless: Collection[str] = (),
    remarks: Sequence[Row] = (),
    settled: Collection[int] = (),
) -> None:
    """Records the table, so that the texts around it are accounted for as well.

    A column is harmless only if it is known to be: a label, a note that hints at no rule, or of a
    `harmless` meaning. `settled` are the numbers of further ones that need no warning.
    """
    table = Table(header, list(used), rows, remarks)
    findings.tables.append(table)
    unused = set(header.row.cells).union(*(row.cells for row in rows))
    unused -= {column.heading.column for column in table.used}
    known = header.known
    names = []
    for number in sorted(unused):
        heading = header.heading(number)
        names.append(f'"{heading.text or column_letters(number)}"')
        meaning = known[number].meaning if number in known else None
        cells = [cell for row in rows if (cell := row.cells.get(number))]
        if not cells or meaning == IGNORE or number in settled or numbers_the_rows(heading, cells):
            continue
        if is_note(heading):
            _warn_of_first(remark_may_bear, heading, cells, findings)
        elif meaning in harmless or is_label(heading):
            _warn_of_first(label_may_bear, heading, cells, findings)
        else:
            use = "Give it a meaning from --help"
            if meaning:
                use = f"To use it, give {option(heading, known[number].reading)}"
            findings.warnings.append(
                f"Column {_name(heading)} was not used. {use}; "
                f"to leave it out, give {option(heading, IGNORE)}."
            )
    if names:
        findings.notes.append(f"Columns ignored: {', '.join(names)}.")


def _warn_of_first(
    may_bear: Callable[[str], bool], heading: Cell, cells: list[Cell], findings: Findings
) -> None:
    first_rows = {cell.text: cell.row for cell in reversed(cells)}
    if text := next(filter(may_bear, dict.fromkeys(cell.text for cell in cells)), None):
        findings.warnings.append(
            f"Column {_name(heading)} was not used, but row {first_rows[text]} says {text!r:.60}. "
            f"Put that into a column that is used, or give {option(heading, IGNORE)}."
        )


def _name(heading: Cell) -> str:
    if heading.text:
        return f'"{heading.text}"'
    return f"{column_letters(heading.column)}, which has no heading,"
