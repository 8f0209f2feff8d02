"""The bars of a Gantt chart."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from icftosp.books.floor.calendar import OFF_SHIFT, Stop, bare_stops
from icftosp.problem.instance import Tester
from icftosp.problem.schedule import Step
from icftosp.problem.uptime import Uptime

_MOST_BARS = 150
_ROUNDING = 1e-9

Point = dict[str, Any]


@dataclass(frozen=True)
class Marks:
    """What a book tells beyond its instance."""

    stops: Mapping[str, Sequence[Stop]] = field(default_factory=dict)
    """By tester. One that is not here has its downtime drawn without reasons."""
    uses: Mapping[str, str] = field(default_factory=dict)
    """By order: `running` or `changed`."""
    changeovers: Mapping[str, str] = field(default_factory=dict)
    """By order."""


def gantt_points(
    steps: Sequence[Step], testers: Sequence[Tester], marks: Marks | None = None
) -> list[Point]:
    """A bar for each order and setup, in a lane for each tester or, with just one, each type."""
    marks = marks or Marks()
    stops = {tester.name: _stops(tester, marks) for tester in testers}
    uptimes = {name: Uptime((stop.start, stop.end) for stop in own) for name, own in stops.items()}
    by_tester = len(testers) > 1 or any(stops.values())
    bars = []
    for batch in _batches(steps, marks):
        lane = batch[0].tester if by_tester else batch[0].type
        bars += _bars(batch, lane, uptimes[batch[0].tester], marks)
    if by_tester:
        ends = [{"lane": tester.name, "capacity": tester.capacity} for tester in testers]
        pauses = [_pause(stop, name) for name, own in stops.items() for stop in own]
        return ends + pauses + bars
    types = dict.fromkeys(step.type for step in steps)
    return bars + [{"lane": name, "capacity": testers[0].capacity} for name in types]


def _stops(tester: Tester, marks: Marks) -> list[Stop]:
    """Time off shift comes first, so that it is drawn below a stop within it."""
    if tester.name in marks.stops:
        return sorted(marks.stops[tester.name], key=lambda stop: stop.reason != OFF_SHIFT)
    return bare_stops(tester)


def _pause(stop: Stop, lane: str) -> Point:
    bar = {"lane": lane, "start": stop.start, "end": stop.end}
    if stop.reason == OFF_SHIFT:
        return bar | {"use": OFF_SHIFT}
    return bar | {"use": "down", "label": stop.reason, "detail": stop.reason}


def _bars(batch: list[Step], lane: str, uptime: Uptime, marks: Marks) -> list[Point]:
    first = batch[0]
    name = first.order if len(batch) == 1 else f"{len(batch)} orders"
    place: Point = {"lane": lane, "type": first.type}
    bars = []
    if first.setup:
        setup = place | {"use": "setup"}
        if first.order in marks.changeovers:
            setup["detail"] = marks.changeovers[first.order]
        bars += _pieces(setup, float(uptime.before(first.start, first.setup)), first.start, uptime)
    use = "late" if first.late else marks.uses.get(first.order, "testing")
    testing = _pieces(place | {"use": use, "order": name}, first.start, batch[-1].end, uptime)
    return bars + [piece | {"label": name} for piece in testing]


def _pieces(bar: Point, start: float, end: float, uptime: Uptime) -> list[Point]:
    """The bar, with the tester's pauses cut out of it."""
    edges = [start]
    for pause in uptime.pauses:
        if pause[0] < end and pause[1] > start:
            edges += pause
    edges.append(end)
    spans = [
        (begin, stop) for begin, stop in zip(edges[::2], edges[1::2], strict=True) if begin < stop
    ]
    return [bar | {"start": begin, "end": stop} for begin, stop in spans or [(start, end)]]


def _batches(steps: Sequence[Step], marks: Marks) -> list[list[Step]]:
    """The steps that share a bar. In a short schedule, each has its own."""
    batches = [[step] for step in steps[:1]]
    for before, step in itertools.pairwise(steps):
        same_mark = marks.uses.get(before.order) == marks.uses.get(step.order)
        if len(steps) > _MOST_BARS and same_mark and _continues(before, step):
            batches[-1].append(step)
        else:
            batches.append([step])
    return batches


def _continues(before: Step, step: Step) -> bool:
    same_kind = before.tester == step.tester and before.type == step.type
    same_colour = bool(before.late) == bool(step.late)
    waits = step.start - step.setup > before.end * (1 + _ROUNDING)
    return same_kind and same_colour and not waits
