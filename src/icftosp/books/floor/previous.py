"""The previous plan, matched to the orders and testers of today's book."""

import json
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from pydantic import BaseModel, ConfigDict, FiniteFloat, NaiveDatetime, ValidationError

from icftosp.books.book_files import MAX_FILE_MB, open_files
from icftosp.books.floor.plan_rows import PlanRow, StoredPlan
from icftosp.books.floor.plan_tables import table_plan
from icftosp.books.options import BookOptions, Findings
from icftosp.books.setups import type_key
from icftosp.errors import InputError, explain
from icftosp.files import read_limited
from icftosp.problem.instance import Instance
from icftosp.prose import counted, listed

_MOST_TESTERS_NAMED = 8


@dataclass(frozen=True)
class Previous:
    lanes: dict[str, list[PlanRow]]
    """By tester, in turn, under today's names. They include the lots that are no longer open."""
    listed: frozenset[str]
    """Every order that it has, planned or not."""
    frozen: tuple[str, ...]
    has_clock: bool
    """Whether its times count from today's start."""

    @property
    def sequences(self) -> dict[str, list[str]]:
        return {tester: [row.order for row in lane] for tester, lane in self.lanes.items()}


class _Step(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    order: str
    tester: str | None = ""
    start: FiniteFloat | None = None
    end: FiniteFloat | None = None
    start_time: NaiveDatetime | None = None
    end_time: NaiveDatetime | None = None


class _Json(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    sequence: list[_Step]
    rejected: list[str] = []


def read_previous(
    path: Path,
    instance: Instance,
    others: Collection[str],
    options: BookOptions,
    findings: Findings,
    freeze_hours: float | None = None,
) -> Previous:
    """`others` name the book's rows that are not up for planning."""
    names = [order.id for order in instance.orders] + list(others)
    stored = _stored(path, set(names), options, findings)
    today = _matcher(names)
    _check_each_once(stored.rows, today)
    lanes: dict[str, list[PlanRow]] = {}
    for written, lane in stored.lanes.items():
        if tester := _tester(written, lane, stored, instance, findings):
            rows = (row._replace(order=today(row.order), tester=tester) for row in lane)
            lanes.setdefault(tester, []).extend(rows)
    every_order = frozenset(today(row.order) for row in stored.rows)
    _tell(path, stored, every_order.intersection(names), findings)

    frozen: tuple[str, ...] = ()
    if freeze_hours:
        _check_times(path, stored, options, findings)
        soon = (name for lane in lanes.values() for name in _soon(lane, 60 * freeze_hours))
        frozen = tuple(soon)
    return Previous(lanes, every_order, frozen, stored.dated == bool(options.start))


def _stored(path: Path, names: set[str], options: BookOptions, findings: Findings) -> StoredPlan:
    data = read_limited(path, MAX_FILE_MB)
    # A shell may have saved the JSON as UTF-16, with a mark.
    if path.suffix.lower() == ".json" or data.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \r\n")[:1] == b"{":
        return _json_plan(path, data, options.start)
    sheets = open_files(path, BookOptions(), Findings())[path]
    plan = table_plan(sheets, names, options, findings)
    if not plan:
        raise InputError(
            f"{path}: holds no plan: expected what --json, --csv or --xlsx wrote, "
            "or columns Order and Tester with Position or Start"
        )
    return plan


def _json_plan(path: Path, data: bytes, start: datetime | None) -> StoredPlan:
    try:
        plan = _Json.model_validate(json.loads(data))
    except ValidationError as error:
        raise InputError(f"{path}: is no plan that --json wrote: {explain(error)}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not readable as JSON: {error}") from None
    dated = bool(start) and any(step.start_time for step in plan.sequence)

    def minutes(own: float | None, moment: datetime | None) -> float | None:
        if not dated:
            return own
        return (moment - start) / timedelta(minutes=1) if moment and start else None

    rows = []
    for index, step in enumerate(plan.sequence):
        row = PlanRow(step.order, f"{path}: sequence[{index}]", step.tester)
        begins = minutes(step.start, step.start_time)
        rows.append(row._replace(start=begins, end=minutes(step.end, step.end_time)))
    planned = {row.order for row in rows}
    rejected = [name for name in dict.fromkeys(plan.rejected) if name not in planned]
    rows += [PlanRow(name, f"{path}: rejected") for name in rejected]
    return StoredPlan.of(rows, dated=dated, is_sorted=False)


def _matcher(names: Iterable[str]) -> Callable[[str], str]:
    """Gives today's spelling of a name, where just one order has it."""
    exact = set(names)
    by_key: dict[str, list[str]] = {}
    for name in exact:
        by_key.setdefault(_loose(name), []).append(name)

    def today(name: str) -> str:
        alike = by_key.get(_loose(name), [])
        return alike[0] if name not in exact and len(alike) == 1 else name

    return today


def _loose(name: str) -> str:
    """Our CSV puts a ' before what looks like a formula, and Excel drops leading zeros."""
    key = type_key(name.removeprefix("'")).casefold()
    return key.lstrip("0") if key.isdigit() else key


def _check_each_once(rows: Iterable[PlanRow], today: Callable[[str], str]) -> None:
    places: dict[str, str] = {}
    for row in rows:
        if row.tester is None:
            continue
        first = places.setdefault(today(row.order), row.place)
        if first != row.place:
            raise InputError(f"{row.place}: order {row.order!r} is planned twice, also in {first}")


def _tester(
    written: str, lane: list[PlanRow], stored: StoredPlan, instance: Instance, findings: Findings
) -> str | None:
    testers = [tester.name for tester in instance.floor]
    name = _matcher(testers)(written)
    if name in testers:
        return name
    if len(testers) == len(stored.lanes) == 1:
        return testers[0]
    orders = listed(row.order for row in lane)
    if not written:
        findings.warnings.append(
            f"{lane[0].place}: the previous plan names no tester for {orders}, "
            "which were taken as not planned. Fill in their tester."
        )
        return None
    findings.warnings.append(
        f"{lane[0].place}: unknown tester {written!r}, which was taken to be gone, so {orders} "
        f"cannot stay on it. The testers are {listed(testers, _MOST_TESTERS_NAMED)}; correct the "
        "name, or list a tester that is down with 0 hours."
    )
    return written


def _tell(path: Path, stored: StoredPlan, matched: Collection[str], findings: Findings) -> None:
    planned = sum(map(len, stored.lanes.values()))
    findings.notes.append(f"The previous plan is {path.name}, with {counted(planned, 'lot')}.")
    for tester, source in stored.reordered.items():
        findings.notes.append(
            f"Its turn on {tester or 'the tester'} was taken from {source}, and not the starts."
        )
    if planned and not matched:
        findings.warnings.append(
            f"No order of {path} is in the book, so nothing is kept of that plan. "
            "Check that both name the orders by the same column."
        )
    if any(name.split()[-2:-1] == ["row"] for name in matched):
        findings.warnings.append(
            "The orders are named by their rows, so the previous plan fits only if no row has "
            "moved. Give the book a column Order."
        )


def _check_times(path: Path, stored: StoredPlan, options: BookOptions, findings: Findings) -> None:
    starts = [row.start for lane in stored.lanes.values() for row in lane]
    if starts and all(start is None for start in starts):
        raise InputError(f"{path}: has no starts, so --freeze cannot tell which lots start soon")
    if stored.dated and not options.start:
        raise InputError(f"{path}: its starts are dates, so --freeze needs --start")
    if starts and not stored.dated:
        told = findings.warnings if options.start else findings.notes
        told.append(
            "The previous plan has no dates, so --freeze took it to begin when this one does. "
            "A plan that is made with --start has them."
        )


def _soon(lane: list[PlanRow], minutes: float) -> list[str]:
    """Where the turn was edited, the lots that now come first take the first starts."""
    timed = [index for index, row in enumerate(lane) if row.start is not None]
    count = sum(row.start is not None and row.start < minutes for row in lane)
    return [row.order for row in lane[: timed[count - 1] + 1]] if count else []
