"""Setup rules: what it takes to change one attribute of a tester, such as its kit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from icftosp.books.columns import Column
from icftosp.books.floor.stray_rows import rows_and_remarks
from icftosp.books.header_search import find_header, header_advice
from icftosp.books.headings import Header
from icftosp.books.numbers import Numbers
from icftosp.books.options import BookOptions, Findings
from icftosp.books.setups import FORBIDDEN, is_stand_in, type_key
from icftosp.books.sheet import Row, Sheet
from icftosp.books.units import Unit, plain, time_name
from icftosp.books.unused_columns import tell_of_unused
from icftosp.books.vocabulary.cells import FORBIDDEN_SETUP
from icftosp.books.vocabulary.floor import BLANK_STATE, SETUP_RULES
from icftosp.errors import InputError
from icftosp.prose import listed

ANY = "*"
BLANK = ""
"""The value of an attribute that is not known. It differs from every other."""
_USUAL = {"rule-attribute": "Attribute", "from": "From", "to": "To", "setup": "Minutes"}
_NEEDS = tuple((meaning,) for meaning in SETUP_RULES)


class Rule(NamedTuple):
    minutes: float
    row: int


@dataclass
class Attribute:
    name: str
    place: str
    rules: dict[tuple[str, str], Rule] = field(default_factory=dict)
    """By the keys of the values before and after."""
    values: dict[str, str] = field(default_factory=dict)
    """Those that the orders and testers have, as first written, by their keys."""

    def minutes(self, source: str, target: str) -> float | None:
        """By the most specific rule that fits, if any does."""
        exact = self.rules.get((source, target))
        if exact:
            return exact.minutes
        leaving = self.rules.get((source, ANY))
        entering = self.rules.get((ANY, target))
        if leaving and entering and leaving.minutes != entering.minutes:
            first, second = sorted((leaving.row, entering.row))
            raise InputError(
                f"{self.place}: rows {first} and {second}: the rules tie for "
                f"{self.change(source, target)}, and give different times; "
                "add a row for just that change"
            )
        rule = leaving or entering or self.rules.get((ANY, ANY))
        return rule.minutes if rule else None

    def change(self, source: str, target: str) -> str:
        before = repr(self.values[source]) if source else "a blank state"
        return f"the change of {self.name} from {before} to {self.values[target]!r}"


def value_key(text: str) -> str:
    return type_key(plain(text))


def state_key(text: str) -> str:
    """As `value_key`, for what a tester is set up with."""
    return BLANK if plain(text) in BLANK_STATE else value_key(text)


def rules_header(sheet: Sheet, mapping: Mapping[str, str]) -> Header | None:
    header = find_header(sheet, SETUP_RULES, _NEEDS, mapping)
    return header if header and header.candidates.keys() >= SETUP_RULES.keys() else None


def rules_sheet(path: Path, sheets: Sequence[Sheet], options: BookOptions) -> Sheet | None:
    """The sheet of rules, if the setups are to come from one. Filled-in rules beat a matrix."""
    if options.setups and options.setup_rules:
        raise InputError("give either --setups or --setup-rules, and not both")
    if options.setups_sheet:
        wanted = plain(options.setups_sheet).strip()
        sheets = [sheet for sheet in sheets if plain(sheet.name).strip() == wanted]
    headers = filter(None, (rules_header(sheet, options.columns) for sheet in sheets))
    found = [header.sheet for header in headers if options.setup_rules or header.rows()]
    if len(found) > 1:
        names = listed(repr(sheet.name) for sheet in found)
        raise InputError(f"{path}: {names} all hold setup rules; pick with --setups-sheet NAME")
    if options.setup_rules and not found:
        advice = [
            header_advice(sheet, SETUP_RULES, _USUAL, options.columns) for sheet in sheets[:1]
        ]
        cause = f"no setup rules found: expected the columns {listed(_USUAL.values())}"
        raise InputError(f"{path}: {'; '.join([cause, *advice])}")
    return found[0] if found else None


def read_attributes(
    header: Header, unit: Unit | None, options: BookOptions, findings: Findings
) -> list[Attribute]:
    """`unit` overrides that of the heading."""
    names, sources, targets, times = (_column(header, meaning) for meaning in SETUP_RULES)
    rows, remarks = rows_and_remarks(header)
    if not rows:
        raise InputError(
            f"{header.sheet.place}: no setup rules below the header in row {header.row.number}"
        )
    unit = unit or times.unit
    numbers = Numbers(header.sheet, map(times.of, rows), options.decimal)
    attributes: dict[str, Attribute] = {}
    for row in rows:
        name = names.of(row).text
        if not name:
            raise header.fault(names, row, "the attribute is missing")
        attribute = attributes.setdefault(value_key(name), Attribute(name, header.sheet.place))
        source = state_key(_value_or_any(sources, row))
        target = value_key(_value_or_any(targets, row))
        rule = Rule(_minutes(times, row, numbers, unit), row.number)
        earlier = attribute.rules.setdefault((source, target), rule)
        if earlier.minutes != rule.minutes:
            cause = f"the rule ties with that of row {earlier.row}, which gives another time"
            raise header.fault(times, row, cause)
        if source == target != ANY and rule.minutes:
            findings.warnings.append(
                f"{header.sheet.place}: row {row.number} was not used, since an attribute that "
                "stays the same takes no setup. Delete the row, or correct it."
            )
    tell_of_unused(header, (names, sources, targets, times), rows, findings, remarks=remarks)
    every_name = listed((attribute.name for attribute in attributes.values()), len(attributes))
    findings.notes.append(
        f"Setups were read as rules for {every_name}, in {time_name(unit.minutes or 1)}. "
        "A changeover is the sum over those that differ."
    )
    return list(attributes.values())


def _column(header: Header, meaning: str) -> Column:
    column = header.column(meaning)
    assert column
    return column


def _value_or_any(column: Column, row: Row) -> str:
    text = column.of(row).text
    return ANY if not text or is_stand_in(text) else text


def _minutes(column: Column, row: Row, numbers: Numbers, unit: Unit) -> float:
    cell = column.of(row)
    if plain(cell.text) in FORBIDDEN_SETUP:
        return FORBIDDEN
    return float(numbers.minutes(cell, column.heading.text, unit))
