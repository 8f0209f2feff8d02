"""An instance from a JSON file, a pair of CSV files or a workbook."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from pydantic import ValidationError

from icftosp.books.decoding import decode_all
from icftosp.books.order_sheet import order_header, read_orders
from icftosp.books.setup_sheet import Setups, holds_setups, read_setups
from icftosp.books.sheet import MAX_FILE_MB, Sheet, csv_sheet, workbook_sheets
from icftosp.errors import InputError, explain
from icftosp.files import read_limited
from icftosp.problem.instance import Instance
from icftosp.problem.instance_file import read_instance

Decimal = Literal["point", "comma"]
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Book:
    instance: Instance
    notes: list[str]
    """How the files were read."""


def read_book(
    path: Path,
    setups: Path | None = None,
    capacity: float | None = None,
    initial: str | None = None,
    encoding: str | None = None,
    decimal: Decimal | None = None,
) -> Book:
    if path.suffix.lower() == ".json":
        if setups or encoding or decimal:
            raise InputError(f"{path}: --setups, --encoding and --decimal are for spreadsheets, not for instance JSON")
        changes = {key: value for key, value in {"capacity": capacity, "initial": initial}.items() if value is not None}
        instance = read_instance(path)
        return Book(_validated(path, dict(instance) | changes) if changes else instance, [])

    sheets, notes = _sheets([path, *filter(None, [setups])], encoding)
    order_sheet = _pick(path, sheets[path], "order", order_header)
    others = [sheet for sheet in sheets[setups or path] if sheet is not order_sheet]
    if not others:
        raise InputError(f"{path}: holds no setups; give their file with --setups")
    if capacity is None:
        raise InputError(f"{path}: give the tester's free minutes with --capacity")
    mark = {"point": ".", "comma": ",", None: None}[decimal]
    table = read_setups(_pick(setups or path, others, "setup", holds_setups), mark)
    orders, order_notes = read_orders(order_sheet, table, mark)

    ordered = {order.type for order in orders}
    busy = {key for key, name in table.names.items() if name in ordered}
    start = _initial(table, busy, initial)
    kept = [key for key in table.names if key in busy or key == start]
    fields = {
        "name": path.stem,
        "capacity": capacity,
        "initial": table.names[start],
        "types": [table.names[key] for key in kept],
        "setup": [[table.time(a, b, needed=b in busy) for b in kept] for a in kept],
        "orders": orders,
    }
    notes += [
        *order_notes,
        f'Setups were read as {table.layout}. The tester starts in "{table.names[start]}".',
    ]
    diagonal = {table.names[key]: table.times.get((key, key)) for key in kept if key in busy}
    blank = [name for name, time in diagonal.items() if not isinstance(time, float)]
    if blank and any(isinstance(time, float) and time for time in diagonal.values()):
        notes.append(f"Other types have a setup between two of their own orders; it is 0 for {', '.join(blank)}.")
    return Book(_validated(path, fields), notes)


def _validated(path: Path, fields: dict[str, Any]) -> Instance:
    try:
        return Instance.model_validate(fields)
    except ValidationError as error:
        raise InputError(f"{path}: {explain(error)}") from None


def _sheets(paths: list[Path], encoding: str | None) -> tuple[dict[Path, list[Sheet]], list[str]]:
    files = {path: read_limited(path, MAX_FILE_MB) for path in paths}
    for path, data in files.items():
        if data.startswith(_OLD_EXCEL):
            raise InputError(f"{path}: an old or password-protected Excel file; save it as plain .xlsx")
    texts, notes = decode_all({path: data for path, data in files.items() if not data.startswith(_ZIP)}, encoding)
    return {
        path: [csv_sheet(path, texts[path])] if path in texts else workbook_sheets(path, data)
        for path, data in files.items()
    }, notes


def _pick(path: Path, sheets: list[Sheet], word: str, fits: Callable[[Sheet], object]) -> Sheet:
    """By content, or where that leaves none or several, by name."""
    fitting = sheets if len(sheets) == 1 else [sheet for sheet in sheets if fits(sheet)]
    if len(fitting) == 1:
        return fitting[0]
    named = [sheet for sheet in fitting or sheets if sheet.name.strip().casefold() in (word, f"{word}s")]
    if len(named) != 1:
        names = ", ".join(repr(sheet.name) for sheet in fitting or sheets)
        raise InputError(f"{path}: cannot tell which sheet holds the {word}s ({names}); name one '{word.title()}s'")
    return named[0]


def _initial(table: Setups, busy: set[str], initial: str | None) -> str:
    if initial is not None:
        if (key := table.find(initial)) is None:
            raise InputError(f"--initial: unknown type {initial!r}: {table.sheet.place} has no setups for it")
        return key
    spare = [key for key in table.names if key not in busy]
    if len(spare) != 1:
        found = (
            f"{', '.join(repr(table.names[key]) for key in spare[:10])} have no orders"
            if spare
            else "every type has orders"
        )
        raise InputError(f"{table.sheet.place}: which type does the tester start in? {found}; say it with --initial")
    return spare[0]
