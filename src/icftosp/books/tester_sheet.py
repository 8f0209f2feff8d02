"""The testers: a name, the time available, and the type that each is set up for."""

from collections.abc import Mapping
from typing import NamedTuple

from icftosp.books.headings import Header, find_header, option
from icftosp.books.numbers import Numbers
from icftosp.books.options import BookOptions, Findings
from icftosp.books.setup_sheet import IDLE, Setups, is_total
from icftosp.books.sheet import Sheet
from icftosp.books.units import plain, time_name
from icftosp.books.vocabulary import TESTERS
from icftosp.errors import InputError

_HOURS_IN_A_WEEK = 168


class ListedTester(NamedTuple):
    name: str
    capacity: float
    initial: str | None
    """A key of the setups' types."""


def tester_header(sheet: Sheet, mapping: Mapping[str, str]) -> Header | None:
    header = find_header(sheet, TESTERS, [[meaning] for meaning in TESTERS], mapping)
    return header if header and "tester" in header.candidates else None


def read_testers(header: Header, setups: Setups, options: BookOptions, findings: Findings) -> list[ListedTester]:
    name, available, current = map(header.column, TESTERS)
    assert name
    if not available and options.capacity is None:
        raise header.lacks("Hours available", "available:h")
    rows = [row for row in header.rows() if not any(is_total(cell.text) for cell in row.cells.values())]
    if not rows:
        raise InputError(f"{header.sheet.place}: no testers below the header in row {header.row.number}")
    numbers = Numbers(header.sheet, map(available.of, rows) if available else (), options.decimal)
    testers: dict[str, ListedTester] = {}
    for row in rows:
        text, capacity, initial = name.of(row).text, options.capacity, None
        if not text or plain(text) in testers:
            raise header.fault(name, row, f"tester {text!r} stands twice" if text else "the tester has no name")
        if available and (capacity is None or available.of(row).text == "0"):  # --capacity wakes no tester that is down
            capacity = numbers.minutes(available.of(row), available.heading.text, available.unit)
        if current and (cell := current.of(row)).text:
            initial = setups.find(cell.text)
            if initial is None and not IDLE.fullmatch(plain(cell.text)):
                if not setups.has_default:
                    raise header.fault(current, row, setups.lacks(cell))
                initial = setups.add_type(cell, header.sheet)
        testers[plain(text)] = ListedTester(text, capacity or 0, initial)

    if options.capacity is not None:
        findings.notes.append("Each tester has the minutes of --capacity, unless it is listed with 0.")
    elif available:
        unit = available.unit.clock or time_name(available.unit.minutes or 1)
        findings.notes.append(f'The testers\' time was read from "{available.heading.text}", as {unit}.')
        is_bare = (
            not available.mapped
            and not available.unit.parts
            and all(available.of(row).text.replace(".", "").isdigit() for row in rows)
        )
        if is_bare and max(tester.capacity for tester in testers.values()) <= _HOURS_IN_A_WEEK:
            choices = f"{option(available.heading, 'available:h')} or {option(available.heading, 'available:min')}"
            findings.warnings.append(f'"{available.heading.text}" has no unit, and may be hours; say {choices}.')
    header.tell_of_unused(filter(None, (name, available, current)), rows, findings, harmless=("tester",))
    return list(testers.values())
