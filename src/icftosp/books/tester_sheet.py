"""The testers: a name, the time available, and the type that each is set up for; and how an order names them."""

import re
from collections.abc import Mapping
from fnmatch import fnmatchcase
from typing import NamedTuple

from icftosp.books.columns import Column, option
from icftosp.books.headings import Header, find_header
from icftosp.books.numbers import Numbers
from icftosp.books.options import BookOptions, Findings
from icftosp.books.setups import IDLE, Setups
from icftosp.books.sheet import Row, Sheet
from icftosp.books.totals import is_total
from icftosp.books.units import plain, time_name
from icftosp.books.vocabulary import TESTERS
from icftosp.errors import InputError
from icftosp.prose import listed

_HOURS_IN_A_WEEK = 168
_ESSENTIALS = ("tester", "available", "current-type")
_DOWN = re.compile(
    r"down|pm|(in |under )?(maintenance|repair)|off ?line|out of service|(故障|维修|保养|停机|当机|宕机|停用)中?"
)
_UP = re.compile(
    r"|up|run(ning)?|idle|available|on ?line|ok|active|ready|(正常|运行|运转|生产|闲置|空闲|待机|可用)中?"
)
_ANY_TESTER = re.compile(r"[-–—*]*|none|n/a|any|all|any tester|任意|任一|不限|全部|皆可")


class ListedTester(NamedTuple):
    name: str
    capacity: float
    initial: str | None
    """A key of the setups' types."""
    platform: str


def tester_header(sheet: Sheet, mapping: Mapping[str, str]) -> Header | None:
    header = find_header(sheet, TESTERS, [[meaning] for meaning in _ESSENTIALS], mapping)
    return header if header and "tester" in header.candidates else None


def read_testers(
    header: Header, setups: Setups, options: BookOptions, findings: Findings
) -> list[ListedTester]:
    name, available, current, platform, status = map(header.column, TESTERS)
    assert name
    if not available and options.capacity is None:
        raise header.lacks("Hours available", "available:h")
    rows = [row for row in header.rows() if not _lists_no_tester(row)]
    if not rows:
        raise InputError(
            f"{header.sheet.place}: no testers below the header in row {header.row.number}"
        )
    numbers = Numbers(header.sheet, map(available.of, rows) if available else (), options.decimal)
    testers: dict[str, ListedTester] = {}
    down = _down(status, name, rows, findings) if status else []
    for row in rows:
        text, capacity, initial = name.of(row).text, options.capacity, None
        if not text or plain(text) in testers:
            raise header.fault(
                name, row, f"tester {text!r} stands twice" if text else "the tester has no name"
            )
        if available and (
            capacity is None or available.of(row).text == "0"
        ):  # --capacity wakes no tester that is down
            capacity = numbers.minutes(available.of(row), available.heading.text, available.unit)
        if current and (cell := current.of(row)).text:
            initial = setups.find(cell.text)
            if initial is None and not IDLE.fullmatch(plain(cell.text)):
                if not setups.has_default:
                    raise header.fault(current, row, setups.lacks(cell))
                initial = setups.add_type(cell, header.sheet)
        testers[plain(text)] = ListedTester(
            text,
            0 if text in down else capacity or 0,
            initial,
            platform.of(row).text if platform else "",
        )

    if options.capacity is not None:
        findings.notes.append(
            "Each tester has the minutes of --capacity, unless it is listed with 0."
        )
    elif available:
        unit = available.unit.clock or time_name(available.unit.minutes or 1)
        findings.notes.append(
            f'The testers\' time was read from "{available.heading.text}", as {unit}.'
        )
        is_bare = (
            not available.mapped
            and not available.unit.parts
            and all(available.of(row).text.replace(".", "").isdigit() for row in rows)
        )
        if is_bare and max(tester.capacity for tester in testers.values()) <= _HOURS_IN_A_WEEK:
            choices = f"{option(available.heading, 'available:h')} or {option(available.heading, 'available:min')}"
            findings.warnings.append(
                f'"{available.heading.text}" has no unit, and may be hours; say {choices}.'
            )
    header.tell_of_unused(
        filter(None, (name, available, current, platform, status)),
        rows,
        findings,
        harmless=("tester",),
    )
    return list(testers.values())


def _lists_no_tester(row: Row) -> bool:
    texts = [cell.text for cell in row.cells.values()]
    return any(map(is_total, texts)) or not "".join(texts).strip("-–—")


def _down(status: Column, name: Column, rows: list[Row], findings: Findings) -> list[str]:
    texts = {name.of(row).text: status.of(row).text for row in rows}
    if status.values:
        down = [
            tester for tester, text in texts.items() if plain(text) not in map(plain, status.values)
        ]
    else:
        down = [tester for tester, text in texts.items() if _DOWN.fullmatch(plain(text))]
        working = list(dict.fromkeys(text for tester, text in texts.items() if tester not in down))
        if unknown := [repr(text) for text in working if not _UP.fullmatch(plain(text))]:
            advice = option(status.heading, f"{status.meaning}:{','.join(working[:8])}")
            findings.warnings.append(
                f"Testers with the status {listed(unknown)} were planned. List the statuses to plan, as with {advice}."
            )
    if down:
        findings.notes.append(
            f'These testers get no orders, by their "{status.heading.text}": {listed(down)}.'
        )
    return down


def testers_named(
    header: Header, column: Column, row: Row, platforms: Mapping[str, str]
) -> tuple[str, ...] | None:
    """Those that an order's cell allows, by name, pattern or platform. None stands for all."""
    text = plain(column.of(row).text)
    if text and any(text in map(plain, pair) for pair in platforms.items()):
        patterns = [text]
    elif _ANY_TESTER.fullmatch(text):
        return None
    else:
        patterns = [
            part.strip() for part in re.split(r"[,;|、+&\n]| or | and |或", text) if part.strip()
        ]
    allowed: set[str] = set()
    while patterns:
        pattern = patterns.pop()
        found = {
            name
            for name, platform in platforms.items()
            if pattern in (plain(name), plain(platform))
            or ("*" in pattern and fnmatchcase(plain(name), pattern))
        }
        if not found and len(parts := re.findall(r"[^\s/]+", pattern)) > 1:
            patterns += parts
        elif not found and pattern not in ("none", "无"):
            cause = (
                f"unknown tester in {column.of(row).text!r:.60}; the testers are {listed(platforms, 8)}, "
                "and one that is down can be listed with 0 hours"
            )
            raise header.fault(column, row, cause)
        allowed |= found
    return tuple(name for name in platforms if name in allowed)
