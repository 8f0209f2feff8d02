"""What a book says of its floor, and the downtime and the initial types that follow from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from icftosp.books.floor.attribute_setups import AttributeSetups
from icftosp.books.floor.calendar import Stop, stops_by_tester, tell_of_calendar
from icftosp.books.floor.calendar_rows import read_periods
from icftosp.books.floor.running_lots import RunningLot
from icftosp.books.floor.week_text import DAY
from icftosp.books.headings import Header
from icftosp.books.options import BookOptions, Findings
from icftosp.books.setups import Setups
from icftosp.books.tester_sheet import ListedTester
from icftosp.errors import InputError
from icftosp.problem.instance import LONE_TESTER
from icftosp.problem.uptime import Uptime
from icftosp.prose import listed


@dataclass(frozen=True)
class Floor:
    rules: AttributeSetups | None = None
    stops: Mapping[str, Sequence[Stop]] = field(default_factory=dict)
    """Those of the calendar, by tester."""
    running: Mapping[str, RunningLot] = field(default_factory=dict)
    """By tester. Each has its end, and the work that is left."""

    def downtime(self, tester: str) -> list[tuple[float, float]]:
        spans = [(stop.start, stop.end) for stop in self.stops.get(tester, ())]
        lot = self.running.get(tester)
        return [(0, lot.end), *spans] if lot and lot.end else spans

    def with_downtime(self, fields: dict[str, Any]) -> dict[str, Any]:
        """An instance's fields for its testers. Only a listed tester can have downtime."""
        testers = fields.get("testers") or [{"name": LONE_TESTER, **fields}]
        if not any(self.downtime(tester["name"]) for tester in testers):
            return fields
        return {"testers": [one | {"downtime": self.downtime(one["name"])} for one in testers]}


def read_floor(
    calendars: Sequence[Header],
    lots: Sequence[RunningLot],
    testers: Sequence[ListedTester],
    setups: Setups,
    options: BookOptions,
    findings: Findings,
) -> Floor:
    platforms = {tester.name: tester.platform for tester in testers}
    capacities = {tester.name: tester.capacity for tester in testers}
    capacities = capacities or {LONE_TESTER: options.capacity or 0}
    periods = read_periods(calendars, platforms, options, findings)
    stops = stops_by_tester(periods, capacities, options.start)
    tell_of_calendar(periods, capacities, findings)
    if options.horizon and any(period.kind == "shift" for period in periods):
        findings.warnings.append(
            "With shifts, hours per day count the time off shift twice, and end the plan too soon. "
            f"Give the time to the end of the plan, as with --capacity {options.horizon * DAY:g}."
        )

    running: dict[str, RunningLot] = {}
    for lot in lots:
        if other := running.get(lot.tester):
            tester = lot.tester if testers else "the tester"
            raise InputError(
                f"{lot.place}: {lot.order} is running on {tester}, but so is {other.order} "
                f"({other.place}); a tester runs one lot at a time. If this status does not mean "
                "that a lot is on a tester, name those that do with --running, or --running none"
            )
        running[lot.tester] = _timed(lot, stops[lot.tester])
    _tell_of_running(running, capacities, findings)

    rules = setups if isinstance(setups, AttributeSetups) else None
    if rules:
        rules.warn_of_spellings(findings)
    return Floor(rules, stops, running)


def _timed(lot: RunningLot, stops: Sequence[Stop]) -> RunningLot:
    """It pauses with its tester, unless the book says when it ends."""
    uptime = Uptime((stop.start, stop.end) for stop in stops)
    if lot.end is None:
        return replace(lot, end=float(uptime.after(0, lot.work)))
    return replace(lot, work=float(uptime.worked(lot.end)))


def _tell_of_running(
    running: Mapping[str, RunningLot], capacities: Mapping[str, float], findings: Findings
) -> None:
    if not running:
        return
    findings.notes.append(
        f"Running now: {listed(lot.order for lot in running.values())}. Each stays on its tester "
        "until it ends, and leaves it set up for its own type."
    )
    for tester, lot in running.items():
        if (lot.end or 0) > capacities[tester] > 0:
            findings.warnings.append(
                f"{lot.place}: {lot.order} runs until after the end of its tester's time, so that "
                "tester gets no orders. If that is not so, correct the lot's end or what remains."
            )


def after_running(
    testers: Sequence[ListedTester], options: BookOptions, floor: Floor, setups: Setups
) -> tuple[list[ListedTester], BookOptions]:
    """The testers, or the lone one's --initial, in the types that the running lots leave."""
    initials = {name: setups.find(lot.type) for name, lot in floor.running.items()}
    if initials and not testers:
        return [], replace(options, initial=initials[LONE_TESTER])
    listed_testers = [one._replace(initial=initials.get(one.name, one.initial)) for one in testers]
    return listed_testers, options
