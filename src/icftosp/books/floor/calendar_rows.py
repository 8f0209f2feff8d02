"""The rows of a calendar: when, for which testers, and whether they work or stop then."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from icftosp.books.eligibility import testers_named
from icftosp.books.floor.calendar_sheets import WEEKDAY, kind_of_sheet
from icftosp.books.floor.calendar_times import CalendarTimes, NoStartError, When
from icftosp.books.floor.stray_rows import rows_and_remarks
from icftosp.books.headings import Header
from icftosp.books.options import BookOptions, Findings
from icftosp.books.sheet import Row
from icftosp.books.units import plain
from icftosp.books.unused_columns import tell_of_unused
from icftosp.books.vocabulary.cells import ANY_TESTER
from icftosp.books.vocabulary.floor import (
    AFTERNOON,
    CALENDAR,
    CALENDAR_SHEETS,
    OVERTIME,
    STOPS,
)
from icftosp.errors import InputError
from icftosp.prose import listed

Kind = Literal["shift", "overtime", "holiday", "stop"]


class Period(NamedTuple):
    when: When
    kind: Kind
    reason: str
    testers: tuple[str, ...] | None
    """None stands for all."""
    place: str


def read_periods(
    headers: Sequence[Header],
    platforms: Mapping[str, str],
    options: BookOptions,
    findings: Findings,
) -> list[Period]:
    """As with the orders' dates, a fault is only a warning until --start or --calendar is given."""
    periods = []
    for header in headers:
        is_named = any(_is_in(header, path) for path in options.calendars)
        if is_named and not header.rows():
            findings.notes.append(f"{header.sheet.place} has no rows below its header.")
        try:
            periods += _periods(header, platforms, options, findings)
        except (InputError, NoStartError) as fault:
            cause = str(fault) or (
                f"{header.sheet.place}: a calendar needs to know when the plan begins, "
                "as with --start '2026-12-21 08:00'"
            )
            if is_named or options.start:
                raise InputError(cause) from None
            findings.warnings.append(f"Sheet {header.sheet.name!r} was not used: {cause}.")
    return periods


def _is_in(header: Header, path: Path) -> bool:
    return header.sheet.place == str(path) or header.sheet.place.startswith(f"{path}, ")


def _periods(
    header: Header, platforms: Mapping[str, str], options: BookOptions, findings: Findings
) -> list[Period]:
    rows, remarks = rows_and_remarks(header)
    times = CalendarTimes(header, rows, options)
    if not platforms:
        _check_one_tester(header, rows)
    testers = header.column("tester")
    periods = []
    for row in rows:
        names = testers_named(header, testers, row, platforms) if testers and platforms else None
        place = f"{header.sheet.place}: row {row.number}"
        for when in times.of(row):
            if when.days and not options.start:
                raise NoStartError
            kind = _kind(header, row, when)
            periods.append(Period(when, kind, _reason(header, row, when), names, place))
    used = header.every(*CALENDAR, WEEKDAY)
    tell_of_unused(header, used, rows, findings, remarks=remarks)
    return periods


def _check_one_tester(header: Header, rows: list[Row]) -> None:
    names: dict[str, str] = {}
    for column in header.every("tester"):
        for row in rows:
            text = column.of(row).text
            if text.strip("*") and plain(text) not in ANY_TESTER:
                names.setdefault(plain(text), text)
            if len(names) > 1:
                cause = (
                    f"it names {listed(names.values())}, but the plan is for one tester; "
                    "list the testers with --testers FILE"
                )
                raise header.fault(column, row, cause)


def _reason(header: Header, row: Row, when: When) -> str:
    texts = [column.of(row).text for column in header.every("reason")]
    unsaid = "off shift" if when.off else kind_of_sheet(header.sheet) or "downtime"
    return ": ".join(filter(None, texts[:2])) or unsaid


def _kind(header: Header, row: Row, when: When) -> Kind:
    """By the row's words, else the sheet's name. Failing both, a weekly row is a shift."""
    sheet_kind = kind_of_sheet(header.sheet)
    if sheet_kind in ("maintenance", "downtime"):
        return "stop"
    # A remark such as "no operator on T2" does not make a stop of a shift.
    telling = [column for column in header.every("reason") if column.rank.tier < 2]
    filled = [column for column in telling or header.every("reason") if column.of(row).text]
    words = plain(" ".join(column.of(row).text for column in filled))
    headings = plain(" ".join(column.heading.text for column in filled))
    shifts = CALENDAR_SHEETS["shift"]
    says_shift = sheet_kind == "shift" or shifts.occur_in(f"{headings} {words}")
    if says_shift:
        words = AFTERNOON.sub("", words)
    says_stop = STOPS.occur_in(words)
    if OVERTIME.occur_in(words) and not says_stop:
        return "shift" if when.days else "overtime"
    if when.off or sheet_kind == "holiday" or CALENDAR_SHEETS["holiday"].occur_in(words):
        return "holiday"
    if says_stop:
        return "stop"
    return "shift" if when.days or says_shift else "stop"
