"""How a book was read, as a file that a person can edit and the next book is held to."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

import yaml
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from icftosp.books.column_option import mapped_column
from icftosp.books.columns import IGNORE, Pinned, handle
from icftosp.books.headings import Header
from icftosp.books.options import BookOptions, DateOrder, Decimal, Findings, Table
from icftosp.books.sheet import Cell
from icftosp.books.units import plain
from icftosp.books.vocabulary.headings import TABLES
from icftosp.errors import InputError, explain
from icftosp.files import read_limited
from icftosp.prose import listed

_FORMAT = 1
_MAX_MB = 1
_AUTO = "auto"
_INTRODUCTION = """\
# How `icftosp solve --layout` reads a book. The command line overrides it.
# Each heading has a meaning and a unit, as --column takes them; see `icftosp solve --help`.
# `auto` is a column that was not used, and is looked at anew each time.
# The readings under `confirmed` are not questioned by warnings.
"""
_NotNegative = Annotated[float, Field(ge=0, allow_inf_nan=False)]
_CLOSED = ConfigDict(extra="forbid", coerce_numbers_to_str=True)


class _Options(BaseModel):
    """Those of `BookOptions` that hold from week to week."""

    model_config = _CLOSED

    sheets: list[str] = []
    setups_sheet: str | None = None
    testers_sheet: str | None = None
    encoding: str | None = None
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    midnight: Literal["start", "end"] | None = None
    hidden_rows: Literal["plan", "skip"] | None = None
    struck_rows: Literal["plan", "skip"] | None = None
    default_setup: _NotNegative | Literal["forbidden"] | None = None
    setup_unit: str | None = None
    running: str | None = None
    transpose_setups: bool = False
    exchange: dict[str, _NotNegative] = {}
    ignore_texts: list[str] = []
    columns: dict[str, str] = {}
    """For the sheets that have no section of their own."""


class Layout(BaseModel):
    model_config = _CLOSED

    format: Literal[1]
    orders: dict[str, str]
    setups: dict[str, str] = {}
    """Empty for a matrix, whose headings are the week's types."""
    testers: dict[str, str] = {}
    confirmed: list[str] = []
    options: _Options = _Options()

    @property
    def tables(self) -> dict[str, dict[str, str]]:
        return {"orders": self.orders, "setups": self.setups, "testers": self.testers}


def layout_text(options: BookOptions, findings: Findings) -> str:
    """`options` are those that the book was read with."""
    tables: dict[str, dict[str, str]] = {name: {} for name in TABLES}
    confirmed = []
    for table in findings.tables:
        name = table.header.table
        if name in tables:
            tables[name] = _readings(table) | tables[name]
            known = table.header.known.values()
            confirmed += [f"{name}:{handle(column.heading)}" for column in known if column.mapped]
    stored = {name: getattr(options, name) for name in _Options.model_fields}
    stored["columns"] = _for_other_sheets(options, findings.tables)
    if len(findings.date_orders) == 1:
        (stored["date_order"],) = findings.date_orders
    layout = Layout.model_validate(
        {
            "format": _FORMAT,
            **tables,
            "confirmed": list(dict.fromkeys(confirmed)),
            "options": stored,
        }
    )
    return _INTRODUCTION + yaml.safe_dump(layout.model_dump(), allow_unicode=True, sort_keys=False)


def _readings(table: Table) -> dict[str, str]:
    header = table.header
    headings = dict(header.row.cells)
    readings = {}
    told = (column for column in header.known.values() if column.chosen)
    for column in (*told, *table.used):
        headings[column.heading.column] = header.heading(column.heading.column)
        readings[column.heading.column] = column.reading
    return {handle(headings[number]): readings.get(number, _AUTO) for number in sorted(headings)}


def _for_other_sheets(options: BookOptions, tables: Iterable[Table]) -> dict[str, str]:
    others = [table.header for table in tables if table.header.table not in TABLES]
    names = {_key(cell.text) for header in others for cell in header.row.cells.values()}
    return {name: str(text) for name, text in options.columns.items() if _key(name) in names}


def read_layout(path: Path) -> Layout:
    try:
        values = yaml.safe_load(read_limited(path, _MAX_MB))
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{path}: not readable as YAML: {' '.join(str(error).split())}") from None
    if not isinstance(values, dict) or "format" not in values:
        raise InputError(f"{path}: not a layout; write one with --save-layout")
    if values["format"] != _FORMAT:
        raise InputError(
            f"{path}: has format {values['format']!r}, and this release reads {_FORMAT}"
        )
    try:
        layout = Layout.model_validate(values)
    except ValidationError as error:
        raise InputError(f"{path}: {explain(error)}") from None
    for table, readings in layout.tables.items():
        for name, text in readings.items():
            _check_reading(path, table, name, text)
    return layout


def _check_reading(path: Path, table: str, name: str, text: str) -> None:
    try:
        if text != _AUTO:
            mapped_column(Cell(0, 0, name), text)
    except InputError as error:
        cause = str(error).removeprefix("--column: ")
        raise InputError(f"{path}: {table}.{name}: {cause}") from None


def with_layout(options: BookOptions, layout: Layout, findings: Findings) -> BookOptions:
    """What the options leave unsaid is taken from the layout."""
    stored: dict[str, Any] = layout.options.model_dump(exclude_defaults=True)
    columns = stored.pop("columns", {})
    for table, readings in layout.tables.items():
        for name, text in readings.items():
            key = f"{table}:{name}"
            if text != _AUTO:
                columns[key] = text if key in layout.confirmed or text == IGNORE else Pinned(text)
    taken = {name: value for name, value in stored.items() if not _is_given(options, name)}
    settings = "".join(f"; {name} is {value}" for name, value in taken.items())
    findings.notes.append(f"The layout {options.layout} was followed{settings}.")
    taken["ignore_texts"] = [*options.ignore_texts, *layout.options.ignore_texts]
    taken["exchange"] = {**layout.options.exchange, **options.exchange}
    others = {name: text for name, text in columns.items() if name not in options.columns}
    return replace(options, **taken, columns={**options.columns, **others})


def _is_given(options: BookOptions, name: str) -> bool:
    value = getattr(options, name)
    return bool(value) or (value is not None and name == "default_setup")


def check_columns(
    layout: Layout, table: str, headers: Iterable[Header | None], options: BookOptions
) -> None:
    """Refuses a table that has gained or lost a column. Their order may change."""
    found = [header for header in headers if header]
    names = {
        _key(handle(cell)): handle(cell) for header in found for cell in header.row.cells.values()
    }
    blanks = {_key(handle(column.heading)) for header in found for column in header.known.values()}
    expected = {_key(name): name for name in layout.tables[table]}
    new = [repr(name) for key, name in names.items() if key not in expected]
    gone = [repr(name) for key, name in expected.items() if key not in names and key not in blanks]
    if not new and not gone:
        return
    changes = [f"{word}: {listed(some)}" for word, some in (("new", new), ("gone", gone)) if some]
    place = f"{found[0].sheet.place}: row {found[0].row.number}: " if found else ""
    raise InputError(
        f"{place}the columns of the {table} have changed since {options.layout} was saved "
        f"({'; '.join(changes)}). Edit that file, or read the book without it and save a new one"
    )


def _key(name: str) -> str:
    return " ".join(plain(name).split())
