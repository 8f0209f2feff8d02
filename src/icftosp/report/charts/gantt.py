"""A schedule as a Gantt chart."""

import itertools
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from icftosp.problem.instance import Tester
from icftosp.problem.schedule import Step
from icftosp.report.charts.vega import axis, chart_spec
from icftosp.report.document import Spec

_MOST_BARS = 150
_TIMES = {"start", "end", "capacity"}
_COLOURS = {"setup": "#c4c9d0", "testing": "#33475b", "late": "#c2500a"}
_LANE_HEIGHT = 26
_LETTER_WIDTH = 6.5  # pixels, in a bar's label
_ROUNDING = 1e-9
_LANES = {"field": "lane", "type": "nominal", "sort": None, "title": None}
_DAY_OR_HOUR = (
    "utcFormat(datum.value, "
    "utchours(datum.value) || utcminutes(datum.value) ? '%H:%M' : '%a %d %b')"
)

Point = dict[str, Any]


def gantt_points(steps: Sequence[Step], testers: Sequence[Tester]) -> list[Point]:
    """A bar for each order and setup, in a lane for each tester or, with just one, each type."""
    several = len(testers) > 1
    bars = []
    for batch in _batches(steps):
        bars += _bars(batch, lane=batch[0].tester if several else batch[0].type)
    if several:
        ends = [{"lane": tester.name, "capacity": tester.capacity} for tester in testers]
        return ends + bars
    types = dict.fromkeys(step.type for step in steps)
    return bars + [{"lane": name, "capacity": testers[0].capacity} for name in types]


def _bars(batch: list[Step], lane: str) -> list[Point]:
    first = batch[0]
    place: Point = {"lane": lane, "type": first.type}
    setup = place | {"use": "setup", "start": first.start - first.setup, "end": first.start}
    testing = place | {
        "use": "late" if first.late else "testing",
        "start": first.start,
        "end": batch[-1].end,
        "order": first.order if len(batch) == 1 else f"{len(batch)} orders",
    }
    return [setup, testing] if first.setup else [testing]


def _batches(steps: Sequence[Step]) -> list[list[Step]]:
    """The steps that share a bar. In a short schedule, each has its own."""
    batches = [[step] for step in steps[:1]]
    for before, step in itertools.pairwise(steps):
        if len(steps) > _MOST_BARS and _continues(before, step):
            batches[-1].append(step)
        else:
            batches.append([step])
    return batches


def _continues(before: Step, step: Step) -> bool:
    same_kind = before.tester == step.tester and before.type == step.type
    same_colour = bool(before.late) == bool(step.late)
    waits = step.start - step.setup > before.end * (1 + _ROUNDING)
    return same_kind and same_colour and not waits


def gantt_spec(points: list[Point], start: datetime | None = None) -> Spec:
    """With a `start`, the axis is a calendar."""
    x = axis("start", "Minutes (a red mark is the end of the capacity)", nice=False, domainMin=0)
    time_format = {"format": ",.2~f"}
    if start:
        points = [_on_the_calendar(point, start) for point in points]
        x |= {
            "type": "temporal",
            "title": "A red mark is the end of a tester's time",
            "axis": {"labelExpr": _DAY_OR_HOUR, "tickCount": 10},
            "scale": {"type": "utc", "domainMin": _milliseconds(start, 0)},
        }
        time_format = {"format": "%a %d %b %H:%M", "formatType": "utc"}
    # The first layer sets the order of the lanes, and it alone has the testers that run nothing.
    layers = [_capacity_layer(x), _bar_layer(x, time_format), _label_layer(x)]
    return chart_spec(points, layer=layers, height={"step": _LANE_HEIGHT})


def _on_the_calendar(point: Point, start: datetime) -> Point:
    return point | {key: _milliseconds(start, point[key]) for key in point.keys() & _TIMES}


def _milliseconds(start: datetime, minutes: float) -> float:
    """Since 1970, and drawn as UTC, so that the reader's own time zone shifts nothing."""
    return 1000 * (start.replace(tzinfo=UTC).timestamp() + 60 * minutes)


def _capacity_layer(x: Spec) -> Spec:
    return {
        "transform": [{"filter": "isValid(datum.capacity)"}],
        "mark": {
            "type": "tick",
            "thickness": 2,
            "size": _LANE_HEIGHT,
            "color": "#b3261e",
            "opacity": 1,
        },
        "encoding": {"x": x | {"field": "capacity"}, "y": _LANES},
    }


def _bar_layer(x: Spec, time_format: Spec) -> Spec:
    texts = [{"field": name} for name in ("use", "order", "type")]
    times = [{"field": name} | time_format for name in ("start", "end")]
    return {
        "transform": [{"filter": "isValid(datum.use)"}],
        "mark": {"type": "bar", "stroke": "white", "strokeWidth": 0.6, "minBandSize": 1},
        "encoding": {
            "x": x,
            "x2": {"field": "end"},
            "y": _LANES,
            "color": {
                "field": "use",
                "scale": {"domain": list(_COLOURS), "range": list(_COLOURS.values())},
                "legend": {"title": None, "orient": "top", "symbolSize": 120},
            },
            "tooltip": texts + times,
        },
    }


def _label_layer(x: Spec) -> Spec:
    bar_width = "scale('x', datum.end) - scale('x', datum.start)"
    fits = f"{bar_width} > {_LETTER_WIDTH} * length(datum.order)"
    return {
        "transform": [
            {"filter": "isValid(datum.order)"},
            {"calculate": "(datum.start + datum.end) / 2", "as": "middle"},
        ],
        "mark": {
            "type": "text",
            "color": "white",
            "fontSize": 10,
            "opacity": {"expr": f"{fits} ? 1 : 0"},
        },
        "encoding": {"x": x | {"field": "middle"}, "y": _LANES, "text": {"field": "order"}},
    }
