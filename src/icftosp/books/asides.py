"""Gathers the texts around a table, and gives its columns the units that they state."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from icftosp.books.bearing import has_measure
from icftosp.books.columns import Column, option
from icftosp.books.headings import Header
from icftosp.books.number_formats import read_format
from icftosp.books.numbers import is_number
from icftosp.books.options import Findings
from icftosp.books.sheet import Aside, Cell, Row, column_letters
from icftosp.books.statements import (
    FIGURES,
    Statement,
    bare_unit,
    completed,
    read_statements,
    suited,
)
from icftosp.books.units import described, plain, words_of
from icftosp.books.vocabulary.asides import CAPTIONS
from icftosp.books.vocabulary.cells import STOPPED

_MARKER = re.compile(r"\*+|[†‡¹²³]|\(\d\)")
_FEWEST_WORDS = 3
_MOST_CELLS_IN_A_REMARK = 3


def is_remark(row: Row) -> bool:
    """Whether a row of a list is a line of words, and no entry with its figures left blank."""
    cells = list(row.cells.values())
    if len(cells) == 1:
        return ":" in cells[0].text or len(re.findall(r"[ -~]+?\b\s|[^ -~]{2}", cells[0].text)) > 1
    return len(cells) <= _MOST_CELLS_IN_A_REMARK and cells[0].text.endswith((":", "\uff1a"))


def asides_of(header: Header, rows: Sequence[Row], remarks: Sequence[Row]) -> Iterator[Aside]:
    """The nearest to a column come first."""
    sheet = header.sheet
    yield from _formats(header, rows)
    for aside in sheet.asides:
        yield aside._replace(binds=aside.row <= header.row.number)
    for row in reversed([row for row in sheet.rows if row.number < header.row.number]):
        yield from _above(header, row)
    name = plain(sheet.name)
    if not sheet.delimiter and (has_measure(name) or STOPPED.occur_in(name)):
        yield Aside("the sheet's name", sheet.name)
    yield from _beside_headings(header, rows)
    for row in remarks:
        # One between the rows may hold for only those below it.
        is_last = not rows or row.number > rows[-1].number
        aside = line(row.cells.values())._replace(is_footnote=True, binds=is_last)
        yield _with_marker(header, aside)


def _beside_headings(header: Header, rows: Sequence[Row]) -> Iterator[Aside]:
    """Texts in the row of headings with nothing below them: a sentence, or "Sites" and "4"."""
    filled = set[int]().union(*(row.cells for row in rows))
    for heading in header.unknown:
        if heading.column in filled:
            continue
        label = header.row.at(heading.column - 1)
        if is_number(heading) and label.text and label.column not in filled:
            yield line([label, heading])
        elif len(words_of(heading.text)) >= _FEWEST_WORDS:
            yield Aside(f"row {heading.row}", heading.text)


def line(cells: Iterable[Cell]) -> Aside:
    """A row's cells as one text. A number belongs to the label before it."""
    first, *others = cells
    text = first.text
    for cell in others:
        is_unit = bare_unit(cell.text) and ":" not in plain(cell.text)
        is_value = is_number(cell) or cell.value or is_unit or plain(text) in CAPTIONS
        joint = " " if text.endswith((":", "\uff1a")) else ": " if is_value else "; "
        text += joint + cell.text
    return Aside(f"row {first.row}", text, first.row)


def _with_marker(header: Header, aside: Aside) -> Aside:
    """A text that begins with a star is about what has that star, which may be a single row."""
    marker = _MARKER.match(aside.text)
    if not marker:
        return aside
    marked = (cell for cell in header.row.cells.values() if marker[0] in _MARKER.findall(cell.text))
    columns = tuple(cell.column for cell in marked)
    has_subject = not bare_unit(aside.text[marker.end() :])
    return aside._replace(columns=columns, binds=aside.binds and bool(columns or has_subject))


def _figures(header: Header) -> list[Column]:
    return header.every(*sorted(FIGURES))


def _above(header: Header, row: Row) -> Iterator[Aside]:
    """A unit that stands over a column of figures is an upper heading. The rest is a title."""
    figures = {column.heading.column for column in _figures(header)}
    has_labels = any(
        re.search("[:\uff1a]", cell.text) and not cell.value for cell in row.cells.values()
    )
    rest = []
    for cell in row.cells.values():
        span = header.sheet.spans.get((cell.row, cell.column), range(cell.column, cell.column + 1))
        is_unit = not has_labels and not is_number(cell) and bare_unit(cell.text)
        if is_unit and not figures.isdisjoint(span):
            place = f"row {cell.row}, column {column_letters(cell.column)}"
            yield Aside(place, cell.text, cell.row, tuple(span))
            yield from _beside(header, row, cell, place)
        elif cell.text != header.row.at(cell.column).text:  # else merged with its heading
            rest.append(cell)
    if rest:
        title = line(rest)._replace(heads_orders=header.table == "orders")
        yield _with_marker(header, title)


def _beside(header: Header, row: Row, cell: Cell, place: str) -> Iterator[Aside]:
    """A merged heading that was saved as CSV stands over its first column alone."""
    unit = bare_unit(cell.text)
    if not unit or (cell.row, cell.column) in header.sheet.spans:
        return
    if unit.per_lot or unit.per_pieces or unit.currency:
        end = min(
            (column for column in row.cells if column > cell.column), default=header.row.width
        )
        if columns := tuple(range(cell.column + 1, end)):
            yield Aside(place, cell.text, cell.row, columns, is_guess=True)


def _formats(header: Header, rows: Sequence[Row]) -> Iterator[Aside]:
    for column in _figures(header):
        yield from format_asides(column, map(column.of, rows))


def format_asides(column: Column, cells: Iterable[Cell]) -> Iterator[Aside]:
    """What the cells' formats show beside the numbers. It binds only if all show the same."""
    formats = set(map(read_format, {cell.format for cell in cells if cell.number}))
    shown = {"" if form.rescales else form.words for form in formats}
    for words in sorted(shown):
        unit = bare_unit(words)
        if words_of(words) and not (unit and unit.parts == {"currency"} and not unit.each):
            where = f'the number format of "{column.heading.text}"'
            columns = (column.heading.column,)
            yield Aside(where, words, columns=columns, binds=len(shown) == 1, is_footnote=True)


def statements_in(aside: Aside) -> tuple[Sequence[Statement], Sequence[str]]:
    """Its statements, and its other clauses."""
    text = _MARKER.sub("", aside.text, count=1) if _MARKER.match(aside.text) else aside.text
    if aside.columns and (unit := bare_unit(text)):
        return [Statement(FIGURES, unit)], []
    return read_statements(text)


def is_about(aside: Aside, statement: Statement, column: Column) -> bool:
    if aside.columns and statement.meanings == FIGURES:
        return column.heading.column in aside.columns
    return column.meaning in statement.meanings


def with_stated_units(
    header: Header, rows: Sequence[Row], remarks: Sequence[Row], findings: Findings
) -> Header:
    asides = [aside for aside in asides_of(header, rows, remarks) if aside.binds]
    candidates = dict(header.candidates)
    for meaning in FIGURES & candidates.keys():
        first, *others = candidates[meaning]
        column = _as_shown(stated(first, asides, findings), rows)
        candidates[meaning] = [column, *others]
    return replace(header, candidates=candidates)


def stated(column: Column, asides: Iterable[Aside], findings: Findings) -> Column:
    """With what the asides say of its unit, where its heading is silent."""
    for aside in asides:
        for statement in statements_in(aside)[0]:
            unit = suited(statement.unit, column.meaning)
            if unit and is_about(aside, statement, column):
                before = column
                column = completed(column, unit)
                _tell_of_change(before, column, aside, findings)
    return column


def _tell_of_change(before: Column, after: Column, aside: Aside, findings: Findings) -> None:
    reading = described(after.meaning, after.unit)
    if reading == described(before.meaning, before.unit):
        return
    text = f'"{after.heading.text}" was read as {reading}, by {aside.text!r:.80} in {aside.where}.'
    if aside.is_guess:
        for_each = replace(before, unit=replace(before.unit, each=True))
        findings.warnings.append(
            f"{text} That stands over a column beside it; say "
            f"{option(after.heading, after.reading)} or {option(after.heading, for_each.reading)}."
        )
    else:
        findings.notes.append(text)


def _as_shown(column: Column, rows: Sequence[Row]) -> Column:
    """Where the format makes the thousands that a heading speaks of, cells hold full numbers."""
    if not column.unit.scale or column.mapped:
        return column
    formats = {cell.format for cell in map(column.of, rows) if cell.number}
    if formats and all(read_format(text).rescales for text in formats):
        return replace(column, unit=replace(column.unit, scale=None))
    return column
