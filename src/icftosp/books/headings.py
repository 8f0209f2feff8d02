"""Finds a sheet's header, and tells of the columns that were not used."""

import itertools
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from icftosp.books.columns import IGNORE, Column, mapped_column, option, read_heading
from icftosp.books.options import Findings
from icftosp.books.sheet import HEADER_ROWS, Cell, Row, Sheet, column_letters
from icftosp.books.units import plain, unit_of, words_of
from icftosp.books.vocabulary import ORDERS, REMARKS, Vocabulary
from icftosp.errors import InputError

_URGENT = re.compile(
    r"\b(must|cancel\w*|hold|urgent|down|hot lot|do not|don't|only on)\b|取消|暂停|急件|必须|务必"
)


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    row: Row
    candidates: dict[str, list[Column]]
    """By meaning, the clearest first."""

    def column(self, meaning: str) -> Column | None:
        """Raises InputError where two are as clear."""
        if meaning not in self.candidates:
            return None
        first, *others = self.candidates[meaning]
        if others and others[0].rank == first.rank:
            both = (
                f"{first.heading.text!r} and {others[0].heading.text!r} could both be the {meaning}"
            )
            raise self.sheet.error(
                others[0].heading, f"{both}; pick one, as with {option(first.heading, meaning)}"
            )
        return first

    @property
    def unknown(self) -> list[Cell]:
        """The headings that have no meaning."""
        taken = {
            column.heading.column for columns in self.candidates.values() for column in columns
        }
        return [cell for cell in self.row.cells.values() if cell.column not in taken]

    def fault(self, column: Column, row: Row, cause: str) -> InputError:
        return self.sheet.error(column.of(row), cause, column.heading.text)

    def lacks(self, example: str, meaning: str) -> InputError:
        found = ", ".join(cell.text for cell in self.row.cells.values())
        advice = f"--column 'HEADING={meaning}'"
        cause = f"no column {example!r} among: {found:.200}; name it and its unit (see --help), as with {advice}"
        return InputError(f"{self.sheet.place}: row {self.row.number}: {cause}")

    def rows(self) -> list[Row]:
        """Those below it, without a row of units and without the header again, as a printout repeats it."""
        first = self.sheet.rows[[row.number for row in self.sheet.rows].index(self.row.number)]
        rows = self.sheet.rows_below(first)
        headings = {column: cell.text for column, cell in first.cells.items()}
        return [
            row
            for row in (rows[1:] if first != self.row else rows)
            if any(headings.get(column) != cell.text for column, cell in row.cells.items())
        ]

    def tell_of_unused(
        self,
        used: Iterable[Column],
        rows: Sequence[Row],
        findings: Findings,
        harmless: Collection[str] = (),
    ) -> None:
        """A column is harmless only if it is known to be: a remark or a further name."""
        taken = {column.heading.column for column in used}
        meanings = {
            column.heading.column: column
            for columns in self.candidates.values()
            for column in columns
        }
        ignored = []
        for number in sorted({number for row in (self.row, *rows) for number in row.cells} - taken):
            heading, cells = self.row.at(number), [row.at(number) for row in rows]
            texts, known = {cell.text for cell in cells}, meanings.get(number)
            name = (
                f'"{heading.text}"'
                if heading.text
                else f"{column_letters(number)}, which has no heading,"
            )
            ignored.append(f'"{heading.text or column_letters(number)}"')
            silence = option(heading, IGNORE)
            if texts == {""} or (known and known.meaning == IGNORE):
                continue
            if "".join(words_of(heading.text)) in REMARKS or (known and known.meaning in harmless):
                if urgent := next(
                    (cell for cell in cells if _URGENT.search(plain(cell.text))), None
                ):
                    findings.warnings.append(
                        f"Column {name} was not used, but row {urgent.row} says {urgent.text!r:.60}. Put that into a "
                        f"must-run, status or tester column, or give {silence}."
                    )
            else:
                advice = option(heading, known.meaning if known else "MEANING")
                findings.warnings.append(
                    f"Column {name} was not used. Give it a meaning from --help, as in {advice}, or give {silence}."
                )
        if ignored:
            findings.notes.append(f"Columns ignored: {', '.join(ignored)}.")


def find_header(
    sheet: Sheet,
    vocabulary: Vocabulary,
    needs: Sequence[Collection[str]],
    mapping: Mapping[str, str],
) -> Header | None:
    """The row that meets the most needs, if it meets two or more. Any one of its meanings meets a need."""

    def met(header: Header) -> int:
        return sum(any(meaning in header.candidates for meaning in need) for need in needs)

    best = None
    for row, following in itertools.islice(
        itertools.pairwise([*sheet.rows[: HEADER_ROWS + 1], None]), HEADER_ROWS
    ):
        assert row
        header = Header(
            sheet, row := _with_units(row, following), _candidates(row, vocabulary, mapping)
        )
        if met(header) > (met(best) if best else 1):
            best = header
        if best and met(best) == len(needs):
            break
    return best


def check_mapping(mapping: Mapping[str, str], headers: Iterable[Header]) -> None:
    cells = [cell for header in headers for cell in header.row.cells.values()]
    width = max(cell.column for cell in cells) + 1
    for name, text in mapping.items():
        mapped_column(Cell(0, 0, name), text)
        if not any(_is_named(cell, name) for cell in cells) and name not in map(
            column_letters, range(width + 1)
        ):
            raise InputError(
                f"--column: no column is headed {name!r}; there are: {', '.join(cell.text for cell in cells):.300}"
            )


def _with_units(row: Row, following: Row | None) -> Row:
    """A row of nothing but units is part of the header above it."""
    units = (
        {}
        if following is None
        else {
            n: cell for n, cell in following.cells.items() if cell.text not in (row.at(n).text, "-")
        }
    )
    if not units or not all(
        re.search(r"[^\W\d]|[$%]", cell.text) and unit_of(words_of(cell.text))
        for cell in units.values()
    ):
        return row
    cells = {
        n: cell._replace(text=f"{cell.text} ({units[n].text})") if n in units else cell
        for n, cell in row.cells.items()
    }
    return row._replace(cells=cells)


def _candidates(
    row: Row, vocabulary: Vocabulary, mapping: Mapping[str, str]
) -> dict[str, list[Column]]:
    found: dict[str, list[Column]] = {}
    letters = {
        name: text
        for name, text in mapping.items()
        if vocabulary is ORDERS and not any(_is_named(c, name) for c in row.cells.values())
    }
    for number in range(max(row.width, *row.cells) + 1):
        cell = row.at(number)
        told = next(
            (text for name, text in mapping.items() if _is_named(cell, name)),
            letters.get(column_letters(number)),
        )
        column = mapped_column(cell, told) if told else None
        if not column or column.meaning not in (*vocabulary, IGNORE):
            column = read_heading(cell, vocabulary)
        if column and (cell.text or column.meaning == IGNORE or len(row.cells) > 2):
            found.setdefault(column.meaning, []).append(column)
    return {
        meaning: sorted(columns, key=lambda column: column.rank)
        for meaning, columns in found.items()
    }


def _is_named(cell: Cell, name: str) -> bool:
    return plain(cell.text).split() == plain(name).split()
