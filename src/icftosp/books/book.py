"""An instance from a JSON file, from CSV files or from a workbook."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from icftosp.books.headings import check_mapping
from icftosp.books.money import Purse
from icftosp.books.options import BookOptions, Findings
from icftosp.books.order_sheet import OrderReader
from icftosp.books.setup_sheet import read_setups
from icftosp.books.setups import IDLE, Setups, is_stand_in
from icftosp.books.sheet import Cell, Sheet
from icftosp.books.sheet_roles import Roles, assign_roles
from icftosp.books.source_rows import SourceRow
from icftosp.books.tester_sheet import ListedTester, read_testers
from icftosp.books.units import plain
from icftosp.errors import InputError, explain
from icftosp.problem.instance import Instance
from icftosp.problem.instance_file import read_instance_file
from icftosp.prose import listed

_FOR_JSON = ("capacity", "initial", "start")


@dataclass(frozen=True)
class Book:
    instance: Instance
    findings: Findings
    source: list[SourceRow] = field(default_factory=list)
    """Empty for a JSON file."""


def read_book(path: Path, options: BookOptions) -> Book:
    if path.suffix.lower() == ".json":
        return _json_book(path, options)
    findings = Findings()
    roles = assign_roles(path, options, findings)
    setups = read_setups(roles.setups, options, findings)
    with_setups = set(setups.names)
    check_mapping(options.columns, filter(None, [*roles.orders, setups.header, roles.testers]))
    testers = _testers(path, roles, setups, options, findings)
    platforms = {tester.name: tester.platform for tester in testers}
    reader = OrderReader(
        setups, platforms, options, findings, Purse(options.exchange, findings), [], []
    )
    for header in roles.orders:
        reader.read(header)
    if not reader.orders:
        reasons = listed(dict.fromkeys(row.left_out for row in reader.source))
        raise InputError(f"{path}: no order is left to plan: of each, {reasons}")

    ordered = {order.type for order in reader.orders}
    busy = {key for key, name in setups.names.items() if name in ordered}
    if with_setups and (unlisted := sorted(setups.names[key] for key in busy - with_setups)):
        findings.notes.append(
            f"These types are not among the setups, and have the default: {listed(unlisted)}."
        )
    start = (
        _initial(setups, busy, options.initial)
        if not testers or any(t.initial is None for t in testers)
        else ""
    )
    needed = {*busy, start, *(tester.initial for tester in testers)}
    kept = [key for key in setups.names if key in needed]
    floor = [
        {"name": t.name, "capacity": t.capacity, "initial": setups.names[t.initial or start]}
        for t in testers
    ]
    instance = _validated(
        path,
        {
            "name": path.stem,
            **(
                {"testers": floor}
                if floor
                else {"capacity": options.capacity, "initial": setups.names[start]}
            ),
            "types": [setups.names[key] for key in kept],
            "setup": [[setups.time(a, b, needed=b in busy) for b in kept] for a in kept],
            "orders": reader.orders,
        },
    )
    if start:
        findings.notes.append(
            f'{"A tester with no current type" if testers else "The tester"} starts in "{setups.names[start]}".'
        )
    _tell_of_setups(setups, [key for key in kept if key in busy], findings)
    if 2 * sum(
        order.duration > instance.capacity > 0 and order.lot_size > 1 for order in instance.orders
    ) > len(instance.orders):
        findings.warnings.append(
            "Most orders take longer than a tester has. If the times are not minutes for each unit, give their unit, "
            "as with --column 'HEADING=time:s' or --column 'HEADING=time:h/lot'."
        )
    return Book(instance, findings, reader.source)


def _json_book(path: Path, options: BookOptions) -> Book:
    for name in (option.name for option in fields(options) if option.name not in _FOR_JSON):
        if getattr(options, name) not in (None, False, (), [], {}):
            flag = name.replace("_", "-").replace("sheets", "sheet").replace("columns", "column")
            raise InputError(f"{path}: --{flag} is for spreadsheets, not for instance JSON")
    instance, passed_over = read_instance_file(path)
    findings = Findings()
    if passed_over:
        findings.warnings.append(
            f'The keys {", ".join(sorted(passed_over))} were not used: they need "format": 2 in the file.'
        )
    changes = {
        key: value
        for key in ("capacity", "initial")
        if (value := getattr(options, key)) is not None
    }
    if changes and instance.testers:
        changes = {
            "testers": [dict(tester) | changes for tester in instance.testers],
            "capacity": None,
            "initial": None,
        }
    return Book(_validated(path, dict(instance) | changes) if changes else instance, findings)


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
                f"{path}: give the tester's free minutes with --capacity, or list the testers with --testers"
            )
        return []
    try:
        return read_testers(roles.testers, setups, options, findings)
    except InputError as error:
        # With --capacity, and no word of testers, the command worked before such a sheet was understood.
        if options.capacity is None or options.testers or options.testers_sheet:
            raise
        findings.warnings.append(f"The testers were not used, and the plan is for one: {error}.")
        return []


def _initial(setups: Setups, busy: set[str], initial: str | None) -> str:
    if initial is not None and (key := setups.find(initial)):
        return key
    spare = [key for key in setups.names if key not in busy]
    spare = (
        [key for key in spare if IDLE.fullmatch(plain(key))]
        or [key for key in spare if not is_stand_in(key)]
        or spare
    )
    if initial is None and len(spare) == 1 and not (is_stand_in(spare[0]) and setups.has_default):
        return spare[0]
    if setups.has_default and (initial or all(map(is_stand_in, spare))):
        return setups.add_type(Cell(1, 0, initial or "Idle"), Sheet("--initial", "", []))
    if initial is not None:
        raise InputError(
            f"--initial: unknown type {initial!r}: {setups.place} has no setups for it"
        )
    found = (
        f"{', '.join(repr(setups.names[key]) for key in spare[:10])} have no orders"
        if spare
        else "every type has orders"
    )
    raise InputError(
        f"{setups.place}: which type does the tester start in? {found}; say it with --initial"
    )


def _tell_of_setups(setups: Setups, busy: list[str], findings: Findings) -> None:
    if setups.defaulted:
        findings.notes.append(f"Changeovers that took a default: {len(setups.defaulted):,}.")
    diagonal = {setups.names[key]: setups.times.get((key, key)) for key in busy}
    blank = [name for name, time in diagonal.items() if not isinstance(time, float)]
    if blank and any(isinstance(time, float) and time for time in diagonal.values()):
        findings.notes.append(
            f"Other types have a setup between two of their own orders; it is 0 for {', '.join(blank)}."
        )
