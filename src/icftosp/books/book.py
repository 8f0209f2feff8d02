"""An instance from a JSON file, from CSV files or from a workbook."""

from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from icftosp.books.accounting import account_for_the_rest
from icftosp.books.floor.state import Floor, after_running, read_floor
from icftosp.books.header_search import check_mapping
from icftosp.books.initial_type import initial_type
from icftosp.books.layout import check_columns, read_layout, with_layout
from icftosp.books.money import Purse
from icftosp.books.options import BookOptions, Findings
from icftosp.books.order_sheet import OrderReader
from icftosp.books.overdue import with_overdue
from icftosp.books.plan_sheet import plan_start
from icftosp.books.plausibility import warn_if_implausible
from icftosp.books.setup_sheet import read_setups
from icftosp.books.setups import Setups
from icftosp.books.sheet_roles import Roles, assign_roles
from icftosp.books.source_rows import SourceRow
from icftosp.books.tester_sheet import ListedTester, read_testers, warn_of_horizon
from icftosp.errors import InputError, explain
from icftosp.problem.instance import Instance
from icftosp.problem.instance_file import read_instance_file
from icftosp.prose import listed

_FOR_JSON = ("capacity", "initial", "start", "overdue")
_UNSET: tuple[object, ...] = (None, False, (), [], {})
_FLAGS = {
    "sheets": "sheet",
    "columns": "column",
    "calendars": "calendar",
    "ignore_texts": "ignore-text",
}
"""Where an option's flag is not its name."""


@dataclass(frozen=True)
class Book:
    instance: Instance
    findings: Findings
    source: list[SourceRow] = field(default_factory=list)
    """Empty for a JSON file."""
    floor: Floor = field(default_factory=Floor)
    start: datetime | None = None
    """When the plan begins, by --start or by the workbook."""
    options: BookOptions = field(default_factory=BookOptions)
    """With those of the layout."""

    @property
    def is_by_revenue(self) -> bool:
        """Whether it has prices, and no costs to take from them."""
        meanings = {column.meaning for table in self.findings.tables for column in table.used}
        return "price" in meanings and meanings.isdisjoint(("profit", "cost", "margin"))


def read_book(path: Path, options: BookOptions) -> Book:
    if path.suffix.lower() == ".json":
        return _json_book(path, options)
    return _spreadsheet_book(path, options)


def _spreadsheet_book(path: Path, options: BookOptions) -> Book:
    findings = Findings()
    options, roles, setups = _opened(path, options, findings)
    with_setups = set(setups.names)
    testers = _testers(path, roles, setups, options, findings)

    platforms = {tester.name: tester.platform for tester in testers}
    plants = {tester.name: tester.plant for tester in testers}
    purse = Purse(options.exchange, findings)
    reader = OrderReader(setups, platforms, options, findings, purse, plants)
    for header in roles.orders:
        reader.read(header)
    if not reader.orders:
        reasons = listed(dict.fromkeys(row.left_out or "it is running" for row in reader.source))
        raise InputError(f"{path}: no order is left to plan: of each, {reasons}")

    type_names = {order.type for order in reader.orders}
    ordered = {key for key, name in setups.names.items() if name in type_names}
    unlisted = sorted(setups.names[key] for key in ordered - with_setups)
    if with_setups and unlisted:
        findings.notes.append(
            f"These types are not among the setups, and have the default: {listed(unlisted)}."
        )
    state = read_floor(roles.calendars, reader.running, testers, setups, options, findings)
    testers, options = after_running(testers, options, state, setups)
    in_use = ordered | {setups.find(lot.type) or "" for lot in reader.running}
    floor, initials = _floor(testers, setups, in_use, options, findings)
    floor = state.with_downtime(floor)
    types = _types_and_setups(setups, ordered, initials)
    instance = _validated(path, {"name": path.stem, **floor, **types, "orders": reader.orders})
    _tell_of_setups(setups, ordered, findings)
    warn_of_horizon(instance.orders, options, findings)
    account_for_the_rest(instance, options, findings)
    warn_if_implausible(instance, options, findings)
    instance = with_overdue(instance, options, findings)
    return Book(instance, findings, reader.source, state, options.start, options)


def _opened(
    path: Path, given: BookOptions, findings: Findings
) -> tuple[BookOptions, Roles, Setups]:
    """The options come back with what the layout and the workbook add to them."""
    layout = read_layout(given.layout) if given.layout else None
    options = with_layout(given, layout, findings) if layout else given
    roles = assign_roles(path, options, findings)
    options = replace(options, start=plan_start(roles.start, options, findings))
    setups = read_setups(roles.setups, options, findings)
    if layout:
        check_columns(layout, "orders", roles.orders, options)
        check_columns(layout, "setups", [setups.header], options)
        check_columns(layout, "testers", [roles.testers], options)
    headers = [*roles.orders, setups.header, roles.testers, *roles.calendars]
    check_mapping(given.columns, filter(None, headers))
    return options, roles, setups


def _json_book(path: Path, options: BookOptions) -> Book:
    _refuse_spreadsheet_options(path, options)
    instance, passed_over = read_instance_file(path)
    findings = Findings()
    if passed_over:
        keys = ", ".join(sorted(passed_over))
        findings.warnings.append(
            f'The keys {keys} were not used: they need "format": 2 in the file.'
        )
    given = {"capacity": options.capacity, "initial": options.initial}
    changes: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    if changes and instance.testers:
        testers = [dict(tester) | changes for tester in instance.testers]
        changes = {"testers": testers, "capacity": None, "initial": None}
    if changes:
        instance = _validated(path, dict(instance) | changes)
    return Book(with_overdue(instance, options, findings), findings, start=options.start)


def _refuse_spreadsheet_options(path: Path, options: BookOptions) -> None:
    for option in fields(options):
        if option.name not in _FOR_JSON and getattr(options, option.name) not in _UNSET:
            flag = _FLAGS.get(option.name, option.name.replace("_", "-"))
            raise InputError(f"{path}: --{flag} is for spreadsheets, not for instance JSON")


def _validated(path: Path, values: dict[str, Any]) -> Instance:
    try:
        return Instance.model_validate(values)
    except ValidationError as error:
        raise InputError(f"{path}: {explain(error)}") from None


def _testers(
    path: Path, roles: Roles, setups: Setups, options: BookOptions, findings: Findings
) -> list[ListedTester]:
    if not roles.testers:
        if options.capacity is None:
            raise InputError(
                f"{path}: give the tester's free minutes with --capacity, "
                "or list the testers with --testers"
            )
        return []
    try:
        return read_testers(roles.testers, setups, options, findings)
    except InputError as error:
        # With --capacity and no word of testers, the command worked before such a sheet was read.
        if options.capacity is None or options.testers or options.testers_sheet:
            raise
        findings.warnings.append(f"The testers were not used, and the plan is for one: {error}.")
        return []


def _floor(
    testers: list[ListedTester],
    setups: Setups,
    ordered: set[str],
    options: BookOptions,
    findings: Findings,
) -> tuple[dict[str, Any], set[str]]:
    """The instance's fields for its testers, and the keys of the types that they start in."""
    default = ""
    if not testers or any(tester.initial is None for tester in testers):
        default = initial_type(setups, ordered, options.initial)
        who = "A tester with no current type" if testers else "The tester"
        findings.notes.append(f'{who} starts in "{setups.names[default]}".')
    if not testers:
        return {"capacity": options.capacity, "initial": setups.names[default]}, {default}
    initials = [tester.initial or default for tester in testers]
    floor = [
        {"name": tester.name, "capacity": tester.capacity, "initial": setups.names[initial]}
        for tester, initial in zip(testers, initials, strict=True)
    ]
    return {"testers": floor}, set(initials)


def _types_and_setups(setups: Setups, ordered: set[str], initials: set[str]) -> dict[str, Any]:
    """The instance's fields for the types that have orders or that a tester starts in."""
    kept = [key for key in setups.names if key in ordered or key in initials]
    matrix = []
    for source in kept:
        matrix.append([setups.time(source, target, needed=target in ordered) for target in kept])
    return {"types": [setups.names[key] for key in kept], "setup": matrix}


def _tell_of_setups(setups: Setups, ordered: set[str], findings: Findings) -> None:
    if setups.defaulted:
        findings.notes.append(f"Changeovers that took a default: {len(setups.defaulted):,}.")
    diagonal = {
        name: setups.times.get((key, key)) for key, name in setups.names.items() if key in ordered
    }
    blank = [name for name, time in diagonal.items() if not isinstance(time, float)]
    if blank and any(isinstance(time, float) and time for time in diagonal.values()):
        findings.notes.append(
            "Other types have a setup between two of their own orders; "
            f"it is 0 for {', '.join(blank)}."
        )
