"""Opens a book's files, and tells which sheet holds the orders, which the setups and which the testers."""

import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from icftosp.books.decoding import decode_all
from icftosp.books.headings import Header
from icftosp.books.options import BookOptions, Findings
from icftosp.books.order_sheet import order_header
from icftosp.books.setup_sheet import holds_setups
from icftosp.books.sheet import MAX_FILE_MB, Sheet, csv_sheet
from icftosp.books.tester_sheet import tester_header
from icftosp.books.units import plain
from icftosp.errors import InputError
from icftosp.files import read_limited

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NAMES = {
    "orders": "order orders 订单 工单",
    "setups": "setup setups 换线 换线时间",
    "testers": "tester testers machines 机台 测试机",
}
_OPTIONS = {"orders": "--sheet", "setups": "--setups-sheet", "testers": "--testers-sheet"}


@dataclass(frozen=True)
class Roles:
    orders: list[Header]
    setups: Sheet | None
    testers: Header | None


def assign_roles(path: Path, options: BookOptions, findings: Findings) -> Roles:
    files, mapping = (
        _open(
            list(dict.fromkeys(filter(None, [path, options.setups, options.testers]))),
            options,
            findings,
        ),
        options.columns,
    )
    own = files[path]
    used = [_named(path, own, name, "orders") for name in dict.fromkeys(options.sheets)]
    used = used or [_pick(path, own, "orders", lambda sheet: order_header(sheet, mapping))]
    headers = [
        order_header(sheet, mapping) or _no_header(sheet, "Test type, Process time, Profit", "type")
        for sheet in used
    ]

    def spare(file: Path) -> list[Sheet]:
        return [sheet for sheet in files[file] if all(sheet is not other for other in used)]

    testers, source = None, options.testers or path
    listing = [sheet for sheet in spare(source) if _lists_testers(sheet, options)]
    if options.testers_sheet or options.testers or listing:
        sheet = (
            _named(source, files[source], options.testers_sheet, "testers")
            if options.testers_sheet
            else _pick(source, listing or spare(source), "testers", bool)
        )
        testers = tester_header(sheet, mapping) or _no_header(
            sheet, "Tester, Hours available, Current type", "tester"
        )
        used.append(sheet)

    setups, source = None, options.setups or path
    if options.setups_sheet:
        setups = _named(source, files[source], options.setups_sheet, "setups")
    elif spare(source) and (
        options.setups
        or options.default_setup is None
        or any(holds_setups(sheet, mapping) for sheet in spare(source))
    ):
        setups = _pick(source, spare(source), "setups", lambda sheet: holds_setups(sheet, mapping))
    elif options.default_setup is None:
        raise InputError(
            f"{path}: holds no setups; give their file with --setups, or one time for all with --default-setup"
        )
    used += filter(None, [setups])
    _tell_of_unread(spare(path), headers, options, findings)
    return Roles(headers, setups, testers)


def _open(paths: list[Path], options: BookOptions, findings: Findings) -> dict[Path, list[Sheet]]:
    files = {path: read_limited(path, MAX_FILE_MB) for path in paths}
    for path, data in files.items():
        if data.startswith(_OLD_EXCEL):
            raise InputError(
                f"{path}: an old or password-protected Excel file; save it as plain .xlsx"
            )
    texts, notes = decode_all(
        {path: data for path, data in files.items() if not data.startswith(_ZIP)}, options.encoding
    )
    findings.notes.extend(notes)
    sheets = {path: [csv_sheet(path, text)] for path, text in texts.items()}
    for path in files.keys() - texts.keys():
        from icftosp.books.workbook import (
            workbook_sheets,
        )  # openpyxl takes longer to load than a small book to solve

        sheets[path] = workbook_sheets(path, files[path])
    return sheets


def _no_header(sheet: Sheet, examples: str, meaning: str) -> Header:
    raise InputError(
        f"{sheet.place}: no header found: expected columns such as {examples}; "
        f"others can be named, as with --column 'HEADING={meaning}'"
    )


def _lists_testers(sheet: Sheet, options: BookOptions) -> bool:
    """An orders sheet or a list of setups may have a column of testers too."""
    header = tester_header(sheet, options.columns)
    if not header or holds_setups(sheet, options.columns) or order_header(sheet, options.columns):
        return False
    return header.candidates["tester"][0].rank[0] <= 0 or _has_name(sheet, "testers")


def _has_name(sheet: Sheet, role: str) -> bool:
    return plain(sheet.name).strip() in _NAMES[role].split()


def _named(path: Path, sheets: list[Sheet], name: str, role: str) -> Sheet:
    if found := [sheet for sheet in sheets if plain(sheet.name).strip() == plain(name).strip()]:
        return found[0]
    raise InputError(
        f"{_OPTIONS[role]}: {path} has no sheet {name!r}; it has {', '.join(repr(sheet.name) for sheet in sheets)}"
    )


def _pick(path: Path, sheets: list[Sheet], role: str, fits: Callable[[Sheet], object]) -> Sheet:
    """By content, or where that leaves none or several, by name."""
    fitting = sheets if len(sheets) == 1 else [sheet for sheet in sheets if fits(sheet)]
    if len(fitting) == 1:
        return fitting[0]
    named = [sheet for sheet in fitting or sheets if _has_name(sheet, role)]
    if len(named) != 1:
        names = ", ".join(repr(sheet.name) for sheet in fitting or sheets)
        raise InputError(
            f"{path}: cannot tell which sheet holds the {role} ({names}); pick with {_OPTIONS[role]} NAME"
        )
    return named[0]


def _tell_of_unread(
    sheets: Sequence[Sheet], read: list[Header], options: BookOptions, findings: Findings
) -> None:
    """A sheet with no table is a cover or a remark. Whoever names the sheets to read has seen the others."""
    chosen = " ".join(f"--sheet {shlex.quote(header.sheet.name)}" for header in read)
    for sheet in sheets:
        if options.sheets or sum(len(row.cells) > 1 for row in sheet.rows) < 2:
            findings.notes.extend([f"Sheet {sheet.name!r} was not read."] * bool(sheet.rows))
        elif order_header(sheet, options.columns):
            findings.warnings.append(
                f"Sheet {sheet.name!r} holds orders too, and was not read. To plan both, give {chosen} "
                f"--sheet {shlex.quote(sheet.name)}; to leave it out, {chosen}."
            )
        else:
            findings.warnings.append(
                f"Sheet {sheet.name!r} was not read. If it does not bear on the plan, give {chosen}."
            )
