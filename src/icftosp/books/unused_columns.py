"""Tells of a sheet's columns that were not used."""

from collections.abc import Collection, Iterable, Sequence

from icftosp.books.columns import IGNORE, Column, option
from icftosp.books.headings import Header
from icftosp.books.options import Findings
from icftosp.books.sheet import Cell, Row, column_letters
from icftosp.books.units import plain, words_of
from icftosp.books.vocabulary.cells import URGENT
from icftosp.books.vocabulary.headings import REMARKS


def tell_of_unused(
    header: Header,
    used: Iterable[Column],
    rows: Sequence[Row],
    findings: Findings,
    harmless: Collection[str] = (),
) -> None:
    """A column is harmless only if it is known to be: a remark, or of a `harmless` meaning."""
    unused = set(header.row.cells).union(*(row.cells for row in rows))
    unused -= {column.heading.column for column in used}
    known = header.known
    names = []
    for number in sorted(unused):
        heading = header.row.at(number)
        names.append(f'"{heading.text or column_letters(number)}"')
        meaning = known[number].meaning if number in known else None
        cells = [row.at(number) for row in rows]
        is_empty = {cell.text for cell in cells} == {""}
        if is_empty or meaning == IGNORE:
            continue
        if meaning in harmless or "".join(words_of(heading.text)) in REMARKS:
            _warn_if_urgent(heading, cells, findings)
        else:
            findings.warnings.append(
                f"Column {_name(heading)} was not used. Give it a meaning from --help, as in "
                f"{option(heading, meaning or 'MEANING')}, or give {option(heading, IGNORE)}."
            )
    if names:
        findings.notes.append(f"Columns ignored: {', '.join(names)}.")


def _warn_if_urgent(heading: Cell, cells: list[Cell], findings: Findings) -> None:
    for cell in cells:
        if URGENT.occur_in(plain(cell.text)):
            findings.warnings.append(
                f"Column {_name(heading)} was not used, but row {cell.row} says {cell.text!r:.60}. "
                "Put that into a must-run, status or tester column, "
                f"or give {option(heading, IGNORE)}."
            )
            return


def _name(heading: Cell) -> str:
    if heading.text:
        return f'"{heading.text}"'
    return f"{column_letters(heading.column)}, which has no heading,"
