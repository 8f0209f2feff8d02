"""The testers: a name, the time available, and the type that each is set up for."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from icftosp.books.asides import is_remark, with_stated_units
from icftosp.books.columns import BLANK, MOST_VALUES_ADVISED, Column, option
from icftosp.books.floor.attribute_setups import ATTRIBUTE, AttributeSetups
from icftosp.books.header_search import find_header
from icftosp.books.headings import Header
from icftosp.books.numbers import Numbers
from icftosp.books.options import BookOptions, Findings
from icftosp.books.setups import Setups
from icftosp.books.sheet import Row, Sheet
from icftosp.books.totals import is_total
from icftosp.books.units import described, plain
from icftosp.books.unused_columns import tell_of_unused
from icftosp.books.vocabulary.cells import DASHES, DOWN, IDLE, UP
from icftosp.books.vocabulary.headings import SHEET_NAMES, TESTERS
from icftosp.errors import InputError
from icftosp.problem.instance import Order
from icftosp.prose import listed

_HOURS_IN_A_WEEK = 168
_MINUTES_IN_A_DAY = 1440
_NEEDS = (("tester",), ("available",), ("current-type",))


class ListedTester(NamedTuple):
    name: str
    capacity: float
    initial: str | None
    """A key of the setups' types."""
    platform: str
    plant: str = ""


def tester_header(sheet: Sheet, mapping: Mapping[str, str]) -> Header | None:
    header = find_header(sheet, TESTERS, _NEEDS, mapping)
    if not header and plain(sheet.name).strip() in SHEET_NAMES["testers"]:
        header = names_header(sheet, mapping)
    return header if header and "tester" in header.candidates else None


def names_header(sheet: Sheet, mapping: Mapping[str, str]) -> Header | None:
    """With --capacity and setup rules, a list may have no known column but the names."""
    header = find_header(sheet, TESTERS, [("tester",)] * len(_NEEDS), mapping)
    return header if header and len(header.row.cells) > 1 else None


def read_testers(
    header: Header, setups: Setups, options: BookOptions, findings: Findings
) -> list[ListedTester]:
    if isinstance(setups, AttributeSetups):
        header = setups.tester_header(header, findings)
    remarks = list(filter(is_remark, header.rows()))
    rows = [row for row in header.rows() if not _lists_no_tester(row) and not is_remark(row)]
    if not rows:
        raise InputError(
            f"{header.sheet.place}: no testers below the header in row {header.row.number}"
        )
    header = with_stated_units(header, rows, remarks, findings)
    name = header.column("tester")
    available = header.column("available")
    current = header.column("current-type")
    platform = header.column("platform")
    status = header.column("tester-status")
    plant = header.column("plant")
    assert name
    if not available and options.capacity is None:
        raise header.lacks("Hours available", "available")
    numbers = Numbers(header.sheet, map(available.of, rows) if available else (), options.decimal)
    down = _down(status, name, rows, findings) if status else []
    periods = _periods(header, available, options, findings)

    testers: dict[str, ListedTester] = {}
    for row in rows:
        text = name.of(row).text
        if not text:
            raise header.fault(name, row, "the tester has no name")
        if plain(text) in testers:
            raise header.fault(name, row, f"tester {text!r} stands twice")
        capacity = _capacity(available, row, numbers, options.capacity) * periods
        testers[plain(text)] = ListedTester(
            name=text,
            capacity=0 if text in down else capacity,
            initial=_current_type(header, current, row, setups),
            platform=platform.of(row).text if platform else "",
            plant=plant.of(row).text if plant else "",
        )

    if options.capacity is not None:
        findings.notes.append(
            "Each tester has the minutes of --capacity, unless it is listed with 0."
        )
    elif available:
        _tell_of_unit(available, rows, testers.values(), findings)
    used = filter(
        None, (name, available, current, platform, plant, status, *header.every(ATTRIBUTE))
    )
    tell_of_unused(header, used, rows, findings, harmless=("tester",), remarks=remarks)
    return list(testers.values())


def _lists_no_tester(row: Row) -> bool:
    texts = [cell.text for cell in row.cells.values()]
    return any(map(is_total, texts)) or not "".join(texts).strip(DASHES)


def warn_of_horizon(orders: Iterable[Order], options: BookOptions, findings: Findings) -> None:
    if options.horizon is None:
        return
    used = (column for table in findings.tables for column in table.used)
    by_the_day = any(column.meaning == "available" and column.unit.per_minutes for column in used)
    if options.capacity is not None or not by_the_day:
        findings.warnings.append(
            "--horizon was not used: it is for testers that are listed with hours per day."
        )
    elif any(
        order.release or order.due is not None or order.deadline is not None for order in orders
    ):
        findings.warnings.append(
            "The testers' hours per day were joined into one stretch, so lots may end later than "
            "the plan says, and miss their dates. Give the shifts with --calendar, and the hours "
            "to the end of the plan with the testers."
        )


def _periods(
    header: Header, available: Column | None, options: BookOptions, findings: Findings
) -> float:
    """How often each tester has the time that it is listed with."""
    period = available.unit.per_minutes if available and options.capacity is None else None
    if not available or not period:
        return 1
    if options.horizon is None:
        cause = (
            f"these are {described(available.meaning, available.unit)}; give the horizon, "
            "as with --horizon 5 for five days"
        )
        raise header.sheet.error(available.heading, cause, available.heading.text)
    findings.notes.append(f"The testers' time is that of {options.horizon:g} days, in one piece.")
    return options.horizon * _MINUTES_IN_A_DAY / period


def _capacity(available: Column | None, row: Row, numbers: Numbers, given: float | None) -> float:
    """What --capacity has `given` wakes no tester that is listed with 0."""
    if available and (given is None or available.of(row).text == "0"):
        return numbers.minutes(available.of(row), available.heading.text, available.unit) or 0
    return given or 0


def _current_type(header: Header, column: Column | None, row: Row, setups: Setups) -> str | None:
    if isinstance(setups, AttributeSetups):
        return setups.type_in(header, row)
    if not column:
        return None
    cell = column.of(row)
    if not cell.text:
        return None
    key = setups.find(cell.text)
    if key is not None or plain(cell.text) in IDLE:
        return key
    if not setups.has_default and not cell.is_broken:
        raise header.fault(column, row, setups.lacks(cell))
    return setups.add_type(cell, header.sheet)


def _tell_of_unit(
    available: Column, rows: list[Row], testers: Iterable[ListedTester], findings: Findings
) -> None:
    heading = available.heading
    unit = described(available.meaning, available.unit)
    findings.notes.append(f'The testers\' time was read from "{heading.text}", as {unit}.')
    if available.unit.parts:
        return
    is_bare = all(available.of(row).text.replace(".", "").isdigit() for row in rows)
    if is_bare and max(tester.capacity for tester in testers) <= _HOURS_IN_A_WEEK:
        findings.warnings.append(
            f'"{heading.text}" has no unit, and may be hours; '
            f"say {option(heading, 'available:h')} or {option(heading, 'available:min')}."
        )


def _down(status: Column, name: Column, rows: list[Row], findings: Findings) -> list[str]:
    statuses = {name.of(row).text: status.of(row).text for row in rows}
    if status.values:
        down = [tester for tester, text in statuses.items() if not status.lists(text)]
    else:
        down = [tester for tester, text in statuses.items() if plain(text) in DOWN]
        _warn_of_unknown(status, statuses.values(), findings)
    if down:
        findings.notes.append(
            f'These testers get no orders, by their "{status.heading.text}": {listed(down)}.'
        )
    return down


def _warn_of_unknown(status: Column, texts: Iterable[str], findings: Findings) -> None:
    planned = [text for text in dict.fromkeys(texts) if plain(text) not in DOWN]
    unknown = [repr(text) for text in planned if text and plain(text) not in UP]
    if unknown:
        examples = ",".join([text or BLANK for text in planned][:MOST_VALUES_ADVISED])
        advice = option(status.heading, f"{status.meaning}:{examples}")
        findings.warnings.append(
            f"Testers with the status {listed(unknown)} were planned. "
            f"List the statuses to plan, as with {advice}."
        )
