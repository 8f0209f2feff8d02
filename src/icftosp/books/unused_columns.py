"""Tells of a sheet's columns that were not used."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence

from icftosp.books.bearing import remark_may_bear
from icftosp.books.columns import IGNORE, Column, option
from icftosp.books.headings import Header
from icftosp.books.options import Findings, Table
from icftosp.books.sheet import Cell, Row, column_letters
from icftosp.books.units import plain, words_of
from icftosp.books.vocabulary.asides import AROUND_A_LABEL, LABELS, NOTES
from icftosp.books.vocabulary.cells import URGENT

_LABEL = re.compile("|".join(LABELS.split()))
_LABEL_WORDS = re.compile(f"({'|'.join([*LABELS.split(), *AROUND_A_LABEL.split(), *NOTES])})*")
_NOTE = re.compile("|".join(NOTES))
_LONGEST_LABEL = 40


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
        if not cells or meaning == IGNORE or number in settled:
            continue
        name = "".join(words_of(heading.text))
        is_described = len(name) <= _LONGEST_LABEL and _LABEL_WORDS.fullmatch(name)
        if is_described and _NOTE.search(name):
            _warn_of_first(remark_may_bear, heading, cells, findings)
        elif meaning in harmless or (is_described and _LABEL.search(name)) or heading.text == "#":
            _warn_of_first(_is_urgent, heading, cells, findings)
        else:
            use = (
                f"To use it, give {option(heading, known[number].reading)}"
                if meaning
                else ("Give it a meaning from --help with --column")
            )
            findings.warnings.append(
                f"Column {_name(heading)} was not used. {use}; "
                f"to leave it out, give {option(heading, IGNORE)}."
            )
    if names:
        findings.notes.append(f"Columns ignored: {', '.join(names)}.")


def _is_urgent(text: str) -> bool:
    return URGENT.occur_in(plain(text))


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
