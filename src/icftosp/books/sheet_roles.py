"""Tells which sheet holds the orders, which the setups and which the testers."""

import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from icftosp.books.bearing import tells_origin
from icftosp.books.book_files import open_files
from icftosp.books.floor.calendar_sheets import calendar_headers
from icftosp.books.floor.setup_rules import rules_header, rules_sheet
from icftosp.books.header_search import header_advice
from icftosp.books.headings import Header
from icftosp.books.options import BookOptions, Findings
from icftosp.books.order_sheet import order_header
from icftosp.books.plan_sheet import holds_start
from icftosp.books.setup_sheet import holds_setups
from icftosp.books.sheet import Row, Sheet
from icftosp.books.tester_sheet import names_header, tester_header
from icftosp.books.units import plain
from icftosp.books.vocabulary.headings import ORDERS, SHEET_NAMES, TESTERS, Vocabulary
from icftosp.errors import InputError
from icftosp.prose import listed

_OPTIONS = {"orders": "--sheet", "setups": "--setups-sheet", "testers": "--testers-sheet"}
_ORDERS_NEED = {"type": "Test type", "time": "Process time", "profit": "Profit"}
_TESTERS_NEED = {"tester": "Tester", "available": "Hours available"}


@dataclass(frozen=True)
class Roles:
    orders: list[Header]
    setups: Sheet | None
    testers: Header | None
    start: Sheet | None
    calendars: list[Header]


def assign_roles(path: Path, options: BookOptions, findings: Findings) -> Roles:
    files = open_files(path, options, findings)
    orders = _orders(path, files[path], options)
    taken = [header.sheet for header in orders]

    def spare(file: Path) -> list[Sheet]:
        return [sheet for sheet in files[file] if all(sheet is not other for other in taken)]

    setup_file = options.setup_rules or options.setups or path
    rules = rules_sheet(setup_file, spare(setup_file), options)
    if rules:
        taken.append(rules)
    start = next(filter(holds_start, spare(path)), None)
    if start:
        taken.append(start)
    calendars = calendar_headers(path, {file: spare(file) for file in files}, options)
    taken += [header.sheet for header in calendars]

    tester_file = options.testers or path
    testers = _testers(tester_file, files[tester_file], spare(tester_file), options)
    if testers:
        taken.append(testers.sheet)

    setups = rules or _setups(setup_file, files[setup_file], spare(setup_file), options)
    if setups:
        taken.append(setups)
    elif options.default_setup is None:
        raise InputError(
            f"{path}: holds no setups; give their file with --setups or --setup-rules, "
            "or one time for all with --default-setup"
        )
    _tell_of_unread(spare(path), orders, options, findings)
    return Roles(orders, setups, testers, start, calendars)


def _orders(path: Path, sheets: list[Sheet], options: BookOptions) -> list[Header]:
    if options.sheets:
        chosen = [_named(path, sheets, name, "orders") for name in dict.fromkeys(options.sheets)]
    else:
        chosen = [_pick(path, sheets, "orders", lambda sheet: order_header(sheet, options.columns))]
    headers = []
    for sheet in chosen:
        header = order_header(sheet, options.columns)
        if not header:
            raise _no_header(sheet, ORDERS, _ORDERS_NEED, options)
        headers.append(header)
    return headers


def _testers(
    path: Path, sheets: list[Sheet], spare: list[Sheet], options: BookOptions
) -> Header | None:
    likely = [sheet for sheet in spare if _lists_testers(sheet, options)]
    if options.testers_sheet:
        sheet = _named(path, sheets, options.testers_sheet, "testers")
    elif likely or options.testers:
        sheet = _pick(path, likely or spare, "testers", lambda _: True)
    else:
        return None
    header = tester_header(sheet, options.columns) or names_header(sheet, options.columns)
    if not header:
        raise _no_header(sheet, TESTERS, _TESTERS_NEED, options)
    return header


def _setups(
    path: Path, sheets: list[Sheet], spare: list[Sheet], options: BookOptions
) -> Sheet | None:
    def fits(sheet: Sheet) -> bool:
        return holds_setups(sheet, options.columns)

    if options.setups_sheet:
        return _named(path, sheets, options.setups_sheet, "setups")
    are_expected = options.setups or options.default_setup is None
    if spare and (are_expected or any(map(fits, spare))):
        return _pick(path, spare, "setups", fits)
    return None


def _no_header(
    sheet: Sheet, vocabulary: Vocabulary, needs: dict[str, str], options: BookOptions
) -> InputError:
    cause = f"{sheet.place}: no header found: expected columns such as {listed(needs.values())}"
    return InputError(f"{cause}; {header_advice(sheet, vocabulary, needs, options.columns)}")


def _lists_testers(sheet: Sheet, options: BookOptions) -> bool:
    """An orders sheet or a list of setups may have a column of testers too."""
    header = tester_header(sheet, options.columns)
    if not header or holds_setups(sheet, options.columns) or order_header(sheet, options.columns):
        return False
    names = header.candidates["tester"][0]
    return names.rank.is_direct_name(tiers=1) or _has_name(sheet, "testers")


def _has_name(sheet: Sheet, role: str) -> bool:
    return plain(sheet.name).strip() in SHEET_NAMES[role]


def _named(path: Path, sheets: list[Sheet], name: str, role: str) -> Sheet:
    for sheet in sheets:
        if plain(sheet.name).strip() == plain(name).strip():
            return sheet
    raise InputError(f"{_OPTIONS[role]}: {path} has no sheet {name!r}; it has {_names(sheets)}")


def _pick(path: Path, sheets: list[Sheet], role: str, fits: Callable[[Sheet], object]) -> Sheet:
    """By content, or where that leaves none or several, by name."""
    if len(sheets) == 1:
        return sheets[0]
    candidates = list(filter(fits, sheets)) or sheets
    if len(candidates) == 1:
        return candidates[0]
    named = [sheet for sheet in candidates if _has_name(sheet, role)]
    if len(named) == 1:
        return named[0]
    raise InputError(
        f"{path}: cannot tell which sheet holds the {role} ({_names(candidates)}); "
        f"pick with {_OPTIONS[role]} NAME"
    )


def _names(sheets: list[Sheet]) -> str:
    return ", ".join(repr(sheet.name) for sheet in sheets)


def _could_be_data(row: Row) -> bool:
    first, *others = row.cells.values()
    return bool(others) and not (len(others) == 1 and tells_origin(plain(f"{first.text}:")))


def _tell_of_unread(
    sheets: Sequence[Sheet], read: list[Header], options: BookOptions, findings: Findings
) -> None:
    """A sheet with no table is a cover or a remark. Whoever names sheets has seen the others."""
    chosen = " ".join(f"--sheet {shlex.quote(header.sheet.name)}" for header in read)
    for sheet in sheets:
        if not sheet.rows:
            continue
        has_table = sum(map(_could_be_data, sheet.rows)) > 1
        if not has_table and not rules_header(sheet, options.columns):
            findings.unread.append(sheet)
        if options.sheets or not has_table:
            findings.notes.append(f"Sheet {sheet.name!r} was not read.")
        elif order_header(sheet, options.columns):
            findings.warnings.append(
                f"Sheet {sheet.name!r} holds orders too, and was not read. To plan both, give "
                f"{chosen} --sheet {shlex.quote(sheet.name)}; to leave it out, {chosen}."
            )
        else:
            findings.warnings.append(
                f"Sheet {sheet.name!r} was not read. "
                f"If it does not bear on the plan, give {chosen}."
            )
