"""Finds a sheet's header, and each column's meaning and unit."""

import itertools
import re
import shlex
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from icftosp.books.options import Findings
from icftosp.books.sheet import HEADER_ROWS, Cell, Row, Sheet, column_letters
from icftosp.books.units import Unit, plain, unit_of, words_of
from icftosp.books.vocabulary import ORDERS, REMARKS, SETUPS, TESTERS, Meaning, Vocabulary
from icftosp.errors import InputError

IGNORE = "ignore"
_MEANINGS = {**ORDERS, **SETUPS, **TESTERS}
_TAKES_VALUES = ("must-run", "hold", "status")
_MOST_WORDS = 12
# What may follow a name and says nothing of its unit: "(Y/N)", "(DD/MM/YYYY)", and a plural "(s)" or "#".
_HINT = re.compile(r"\(\s*(y(es)?\s*/\s*no?|是/否|[ymd]{1,4}([-/.][ymd]{1,4}){1,2}( h+:mm)?)\s*\)", re.IGNORECASE)
_URGENT = re.compile(r"\b(must|cancel\w*|hold|urgent|down|hot lot|do not|don't|only on)\b|取消|暂停|急件|必须|务必")


@dataclass(frozen=True)
class Column:
    heading: Cell
    meaning: str
    unit: Unit = field(default_factory=Unit)
    rank: tuple[int, bool] = (-1, False)
    """Of two columns with one meaning, the lower is the clearer."""
    values: tuple[str, ...] = ()
    """Those that the user has listed as meaning yes, or as fit to plan."""

    @property
    def mapped(self) -> bool:
        return self.rank[0] < 0

    def of(self, row: Row) -> Cell:
        return row.at(self.heading.column)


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
            both = f"{first.heading.text!r} and {others[0].heading.text!r} could both be the {meaning}"
            raise self.sheet.error(others[0].heading, f"{both}; pick one, as with {option(first.heading, meaning)}")
        return first

    @property
    def unknown(self) -> list[Cell]:
        """The headings that have no meaning."""
        taken = {column.heading.column for columns in self.candidates.values() for column in columns}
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
        self, used: Iterable[Column], rows: Sequence[Row], findings: Findings, harmless: Collection[str] = ()
    ) -> None:
        """A column is harmless only if it is known to be: a remark or a further name."""
        taken = {column.heading.column for column in used}
        meanings = {column.heading.column: column for columns in self.candidates.values() for column in columns}
        ignored = []
        for number in sorted({number for row in (self.row, *rows) for number in row.cells} - taken):
            heading, cells = self.row.at(number), [row.at(number) for row in rows]
            texts, known = {cell.text for cell in cells}, meanings.get(number)
            name = f'"{heading.text}"' if heading.text else f"{column_letters(number)}, which has no heading,"
            ignored.append(f'"{heading.text or column_letters(number)}"')
            silence = option(heading, IGNORE)
            if texts == {""} or (known and known.meaning == IGNORE):
                continue
            if "".join(words_of(heading.text)) in REMARKS or (known and known.meaning in harmless):
                if urgent := next((cell for cell in cells if _URGENT.search(plain(cell.text))), None):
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


def option(heading: Cell, meaning: str) -> str:
    name = " ".join(heading.text.split()) or column_letters(heading.column)
    return f"--column {shlex.quote(f'{name}={meaning}')}"


def find_header(
    sheet: Sheet, vocabulary: Vocabulary, needs: Sequence[Collection[str]], mapping: Mapping[str, str]
) -> Header | None:
    """The row that meets the most needs, if it meets two or more. Any one of its meanings meets a need."""

    def met(header: Header) -> int:
        return sum(any(meaning in header.candidates for meaning in need) for need in needs)

    best = None
    for row, following in itertools.islice(itertools.pairwise([*sheet.rows[: HEADER_ROWS + 1], None]), HEADER_ROWS):
        assert row
        header = Header(sheet, row := _with_units(row, following), _candidates(row, vocabulary, mapping))
        if met(header) > (met(best) if best else 1):
            best = header
        if best and met(best) == len(needs):
            break
    return best


def check_mapping(mapping: Mapping[str, str], headers: Iterable[Header]) -> None:
    cells = [cell for header in headers for cell in header.row.cells.values()]
    width = max(cell.column for cell in cells) + 1
    for name, text in mapping.items():
        _mapped(Cell(0, 0, name), text)
        if not any(_is_named(cell, name) for cell in cells) and name not in map(column_letters, range(width + 1)):
            raise InputError(
                f"--column: no column is headed {name!r}; there are: {', '.join(cell.text for cell in cells):.300}"
            )


def _with_units(row: Row, following: Row | None) -> Row:
    """A row of nothing but units is part of the header above it."""
    units = (
        {}
        if following is None
        else {n: cell for n, cell in following.cells.items() if cell.text not in (row.at(n).text, "-")}
    )
    if not units or not all(
        re.search(r"[^\W\d]|[$%]", cell.text) and unit_of(words_of(cell.text)) for cell in units.values()
    ):
        return row
    cells = {
        n: cell._replace(text=f"{cell.text} ({units[n].text})") if n in units else cell for n, cell in row.cells.items()
    }
    return row._replace(cells=cells)


def _candidates(row: Row, vocabulary: Vocabulary, mapping: Mapping[str, str]) -> dict[str, list[Column]]:
    found: dict[str, list[Column]] = {}
    letters = {
        name: text
        for name, text in mapping.items()
        if vocabulary is ORDERS and not any(_is_named(c, name) for c in row.cells.values())
    }
    for number in range(max(row.width, *row.cells) + 1):
        cell = row.at(number)
        told = next(
            (text for name, text in mapping.items() if _is_named(cell, name)), letters.get(column_letters(number))
        )
        column = _mapped(cell, told) if told else None
        if not column or column.meaning not in (*vocabulary, IGNORE):
            column = min(_readings(cell, vocabulary), key=lambda reading: reading.rank, default=None)
        if column and (cell.text or column.meaning == IGNORE or len(row.cells) > 2):
            found.setdefault(column.meaning, []).append(column)
    return {meaning: sorted(columns, key=lambda column: column.rank) for meaning, columns in found.items()}


def _is_named(cell: Cell, name: str) -> bool:
    return plain(cell.text).split() == plain(name).split()


def _mapped(heading: Cell, text: str) -> Column:
    meaning, _, rest = (part.strip() for part in text.partition(":"))
    if meaning not in (*_MEANINGS, IGNORE):
        choices = ", ".join([*_MEANINGS, IGNORE])
        raise InputError(f"--column: unknown meaning {meaning!r}; choose from {choices}")
    if meaning in _TAKES_VALUES:
        return Column(heading, meaning, values=tuple(value.strip() for value in rest.split(",") if value.strip()))
    if meaning == IGNORE:
        return Column(heading, meaning)
    words = words_of(heading.text)[-_MOST_WORDS:]
    # Without a unit, the heading's own holds: "FT (sec)=time" must not become minutes.
    spans = sorted(itertools.combinations(range(len(words) + 1), 2), key=lambda span: (span[0] - span[1], -span[0]))
    own = [unit for first, last in spans if (unit := unit_of(words[first:last])) and unit.parts]
    units = [unit_of(words_of(rest))] if rest else [*own, Unit()]
    unit = next((unit for unit in units if unit and unit.parts <= set(_MEANINGS[meaning].units.split())), None)
    if unit is None:
        raise InputError(f"--column: {rest!r} is no unit for the {meaning}")
    return Column(heading, meaning, unit)


def _readings(cell: Cell, vocabulary: Vocabulary) -> Iterator[Column]:
    """Each way to take some words for a name and the rest for its unit. A heading may stand in two languages."""
    if not cell.text or cell.number is not None or len(cell.text) > 100:
        return
    text = _HINT.sub("", unicodedata.normalize("NFKC", cell.text))
    versions = [text]
    if re.search("[a-zA-Z]{2}", text) and not text.isascii():
        versions += [
            re.sub(r"[^\x00-\x7f]+(?![^(]*[)])", " ", text),
            re.sub(r"[A-Za-z.]+(?![^(]*[)])", " ", text),
        ]
    for number, version in enumerate(versions):
        words = words_of(version.strip(" /") if number else version)[:_MOST_WORDS]
        for first, last in itertools.combinations_with_replacement(range(len(words) + 1), 2):
            if (unit := unit_of(words[:first], words[last:])) is None:
                continue
            name, whole = "".join(words[first:last]), last - first == len(words)
            for meaning, entry in vocabulary.items():
                # A name alone is all that a text column has, but for the plural in "Tester(s)".
                if not entry.units and not whole and (first or words[last:] != ["s"]):
                    continue
                own = unit if entry.units else Unit()
                if own.percent and meaning == "profit":
                    meaning, entry = "margin", entry._replace(units="percent")
                if (tier := _tier(name, own, entry)) is not None:
                    unusual = bool(own.parts - {"minutes", "currency"}) or any(word != "unit" for word in words[:first])
                    yield Column(cell, meaning, own, (tier + 10 * bool(number or own.per_lot), unusual))


def _tier(name: str, unit: Unit, meaning: Meaning) -> int | None:
    if not unit.parts <= set(meaning.units.split()):
        return None
    if (unit.minutes or unit.per_minutes or unit.clock) and (name or "-") in meaning.with_unit.split():
        return len(meaning.tiers)
    return next((tier for tier, names in enumerate(meaning.tiers) if name in names.split()), None)
