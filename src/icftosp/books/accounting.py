"""Warns of whatever a book's sheets show that was not used, and could change the plan."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from icftosp.books.asides import asides_of, format_asides, is_about, line, statements_in
from icftosp.books.bearing import (
    footnote_may_bear,
    has_measure,
    hints_at_a_rule,
    is_a_name,
    is_a_signature,
    remark_may_bear,
    title_may_bear,
)
from icftosp.books.column_names import read_heading
from icftosp.books.column_option import longest_unit
from icftosp.books.columns import Column, option, with_value
from icftosp.books.matrix_direction import says_transposed
from icftosp.books.options import BookOptions, Findings, Table
from icftosp.books.sheet import Aside, Cell, Sheet, column_letters, rows_named
from icftosp.books.statements import FIGURES, Statement, agrees, completed, suited
from icftosp.books.units import Unit, described, plain, words_of
from icftosp.books.vocabulary.asides import CONTAINERS
from icftosp.books.vocabulary.headings import ORDERS, TABLES
from icftosp.problem.instance import Instance
from icftosp.prose import counted, listed

_MOST_QUOTED = 5
_QUOTED_LENGTH = 120
_WORDS_TO_IGNORE_BY = 6
_FOR = re.compile(r"for\b")
_NAME = re.compile(r"[a-z0-9][a-z0-9_-]{1,}")


def account_for_the_rest(instance: Instance, options: BookOptions, findings: Findings) -> None:
    audit = _Audit(instance, findings.tables, options)
    for table in findings.tables:
        header = table.header
        asides = [*asides_of(header, table.rows, table.remarks), *_setup_formats(table)]
        if header.table == "matrix":
            asides = [aside for aside in asides if not _gives_direction(aside, options)]
        findings.warnings.extend(audit.of_texts(header.sheet, asides, table.used))
        findings.warnings.extend(_of_headings(table))
        findings.warnings.extend(_of_marks(table, options))
    for sheet in findings.unread:
        asides = [*(line(row.cells.values()) for row in sheet.rows), *sheet.asides]
        findings.warnings.extend(audit.of_texts(sheet, asides, []))


def _setup_formats(table: Table) -> Iterator[Aside]:
    """A matrix has one meaning in many columns."""
    if table.header.table == "matrix":
        cells = (cell for row in table.rows for cell in row.cells.values())
        yield from format_asides(table.used[0], cells)


def _gives_direction(aside: Aside, options: BookOptions) -> bool:
    """Whether it says how a matrix runs, was followed, and names no figure or rule besides."""
    transposed = says_transposed(aside.text)
    if transposed is None or (options.transpose_setups and not transposed):
        return False
    text = plain(aside.text)
    return not (has_measure(text, minutes=[1]) or re.search(r"\d", text))


def _named(sheet: Sheet) -> str:
    return Path(sheet.place).name if sheet.delimiter else f"sheet {sheet.name!r}"


def _spaced(text: str) -> str:
    return " ".join(text.split())


class _Audit:
    def __init__(self, instance: Instance, tables: Sequence[Table], options: BookOptions) -> None:
        self._figures = [
            column for table in tables for column in table.used if column.meaning in FIGURES
        ]
        self._ignored = tuple(_spaced(plain(text)) for text in options.ignore_texts if text.strip())
        self._orders = {plain(order.id) for order in instance.orders if not order.id.isdigit()}
        names = (*instance.types, *(tester.name for tester in instance.testers or ()))
        self._others = {plain(name) for name in names}

    def of_texts(self, sheet: Sheet, asides: list[Aside], used: Sequence[Column]) -> list[str]:
        warnings = []
        seen = set()
        for aside in asides:
            text = _spaced(aside.text)
            if (
                aside.is_guess
                or (text, aside.columns) in seen
                or plain(text).startswith(self._ignored)
            ):
                continue
            seen.add((text, aside.columns))
            if doubt := self._doubt(aside, used):
                beginning = " ".join(text.split()[:_WORDS_TO_IGNORE_BY])
                warnings.append(
                    f"In {_named(sheet)}, {aside.where} says {text[:_QUOTED_LENGTH]!r}, {doubt} "
                    f"If it changes nothing, give {with_value('--ignore-text', beginning)}."
                )
        if len(warnings) > _MOST_QUOTED:
            others = counted(len(warnings) - _MOST_QUOTED, "more text")
            warnings[_MOST_QUOTED:] = [f"In {_named(sheet)}, {others} may bear on the plan too."]
        return warnings

    def _doubt(self, aside: Aside, used: Sequence[Column]) -> str | None:
        statements, rest = statements_in(aside)
        for statement in statements:
            if doubt := self._disagreement(aside, statement, used):
                return doubt
        if self._may_bear(aside, rest, bool(statements), _time_units(used or self._figures)):
            return "which was not used. Put what it says into the columns or the options."
        return None

    def _disagreement(
        self, aside: Aside, statement: Statement, used: Sequence[Column]
    ) -> str | None:
        columns = [column for column in used if is_about(aside, statement, column)]
        if not aside.columns and (statement.is_sweeping or not columns):
            elsewhere = [column for column in self._figures if column.meaning in statement.meanings]
            # A heading with a unit of its own is an exception to a rule for several columns.
            is_general = len(statement.meanings) > 1
            columns += [column for column in elsewhere if not (is_general and column.unit.parts)]
        units = [(column, suited(statement.unit, column.meaning)) for column in columns]
        for column, unit in units:
            if unit and not agrees(column, unit):
                return (
                    f'but "{column.heading.text}" was read as '
                    f"{described(column.meaning, column.unit)}. {_advice(column, unit)}"
                )
        if columns and statement.unit.parts - {"currency"} and not any(unit for _, unit in units):
            return f'which does not suit "{columns[0].heading.text}", and was not used.'
        return None

    def _may_bear(
        self, aside: Aside, rest: Sequence[str], states: bool, minutes: set[float]
    ) -> bool:
        if not rest:
            return False
        if self._singles_out(rest, states):
            return True
        if aside.is_footnote:
            is_signed = aside.binds and not aside.columns and is_a_signature(aside.text)
            return not is_signed and footnote_may_bear(rest, minutes)
        if aside.columns and not aside.binds:  # a comment on one row
            return any(map(remark_may_bear, rest))
        if aside.heads_orders and not states and not is_a_name(aside.text):
            return True
        return title_may_bear(rest, minutes)

    def _singles_out(self, clauses: Sequence[str], states: bool) -> bool:
        """Whether they speak of some rows alone, as "For BGA (times in seconds)" does."""
        names = {name for clause in clauses for name in _NAME.findall(clause)}
        if not names.isdisjoint(self._orders):
            return True
        if not names.isdisjoint(self._others):
            return states or any(map(hints_at_a_rule, clauses))
        return states and any(map(_FOR.match, clauses))


def _time_units(columns: Sequence[Column]) -> set[float]:
    times = [column for column in columns if column.meaning in ("time", "setup", "available")]
    units = {column.unit.minutes or 1 for column in times}
    return units if len(units) == 1 else set()


def _advice(column: Column, unit: Unit) -> str:
    if column.meaning == "setup":
        return f"To read it so, give --setup-unit {unit.spelled()}."
    silent = replace(column, unit=unit)
    return f"To read it so, give {option(column.heading, completed(silent, column.unit).reading)}."


def _of_headings(table: Table) -> Iterator[str]:
    """Words that were passed over: a heading's second language, or the heading above it."""
    header = table.header
    above = [row for row in header.sheet.rows if row.number == header.row.number - 1]
    for column in header.known.values():
        heading = column.heading
        if column.mapped or column.meaning not in FIGURES:
            continue
        upper = above[0].at(heading.column).text if above and len(above[0].cells) > 1 else ""
        joined = read_heading(
            Cell(0, 0, f"{upper} {heading.text}"), TABLES.get(header.table, ORDERS)
        )
        if upper and joined and joined.meaning != column.meaning:
            yield (
                f'"{heading.text}" was read without the {upper!r} above it. '
                f"Say {option(heading, joined.reading)} or {option(heading, column.reading)}."
            )
        if column in table.used and _has_unread_unit(column):
            yield (
                f'"{heading.text}" was read as {described(column.meaning, column.unit)}, but may '
                f"name another unit. Give the right one, as in {option(heading, column.reading)}."
            )


def _has_unread_unit(column: Column) -> bool:
    text = plain(column.heading.text)
    if text.isascii() or not re.search("[a-z]{2}", text) or column.meaning not in ORDERS:
        return False
    unit = longest_unit(words_of(text), ORDERS[column.meaning])
    return not agrees(column, unit) or bool(CONTAINERS.occur_in(text))


def _of_marks(table: Table, options: BookOptions) -> Iterator[str]:
    """Struck cells, and hidden testers. Whole orders have had their warning."""
    sheet = table.header.sheet
    numbers = {row.number for row in (table.header.row, *table.rows)}
    columns = {column.heading.column for column in table.used}
    struck = [
        f"{column_letters(column)}{row}"
        for row, column in sorted(sheet.struck)
        if row in numbers and (column in columns or table.header.table == "matrix")
    ]
    if struck and options.struck_rows != "plan":
        yield (
            f"In {_named(sheet)}, cells that are struck through were read like the rest: "
            f"{listed(struck)}. Delete or correct them, or give --struck-rows plan."
        )
    hidden = sorted(sheet.hidden & {row.number for row in table.rows})
    if hidden and table.header.table == "testers" and options.hidden_rows != "plan":
        yield (
            f"In {_named(sheet)}, the hidden testers of {rows_named(hidden)} were planned. "
            "List them with 0 hours, or give --hidden-rows plan."
        )
