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


def gantt_points(steps: Sequence[Step], testers: Sequence[Tester]) -> list[dict[str, Any]]:
    """A bar for each order and setup, in a lane for each tester. A lone tester has a lane for each type instead."""
    several = len(testers) > 1
    points: list[dict[str, Any]] = [
        {"lane": tester.name, "capacity": tester.capacity} for tester in testers if several
    ]
    for batch in _batches(steps):
        first, end = batch[0], batch[-1].end
        place = {"lane": first.tester if several else first.type, "type": first.type}
        if first.setup:
            points.append(
                place | {"use": "setup", "start": first.start - first.setup, "end": first.start}
            )
        label = first.order if len(batch) == 1 else f"{len(batch)} orders"
        points.append(
            place
            | {
                "use": "late" if first.late else "testing",
                "start": first.start,
                "end": end,
                "order": label,
            }
        )
    if not several:
        lanes = dict.fromkeys(step.type for step in steps)
        points += [{"lane": lane, "capacity": testers[0].capacity} for lane in lanes]
    return points


def _batches(steps: Sequence[Step]) -> list[list[Step]]:
    """In a long schedule, neighbours of one type share a bar, unless the tester waits between them or one is late."""
    batches = [[step] for step in steps[:1]]
    for before, step in itertools.pairwise(steps):
        alike = (before.tester, before.type, not before.late) == (
            step.tester,
            step.type,
            not step.late,
        )
        if len(steps) > _MOST_BARS and alike and step.start - step.setup <= before.end * (1 + 1e-9):
            batches[-1].append(step)
        else:
            batches.append([step])
    return batches


def gantt_spec(points: list[dict[str, Any]], start: datetime | None = None) -> Spec:
    """With a `start`, the axis is a calendar."""
    x = axis("start", "Minutes (a red mark is the end of the capacity)", nice=False, domainMin=0)
    times: list[Spec] = [{"field": name, "format": ",.2~f"} for name in ("start", "end")]
    if start:
        # Drawn as UTC, so that the reader's own time zone shifts nothing.
        zero = start.replace(tzinfo=UTC).timestamp()
        points = [
            point | {key: 1000 * (zero + 60 * point[key]) for key in point.keys() & _TIMES}
            for point in points
        ]
        ticks = "utcFormat(datum.value, utchours(datum.value) || utcminutes(datum.value) ? '%H:%M' : '%a %d %b')"
        x |= {
            "type": "temporal",
            "title": "A red mark is the end of a tester's time",
            "axis": {"labelExpr": ticks, "tickCount": 10},
        }
        x["scale"] = {"type": "utc", "domainMin": 1000 * zero}
        times = [
            {"field": name, "format": "%a %d %b %H:%M", "formatType": "utc"}
            for name in ("start", "end")
        ]
    y = {"field": "lane", "type": "nominal", "sort": None, "title": None}
    colours = {"domain": list(_COLOURS), "range": list(_COLOURS.values())}
    bars = {
        "transform": [{"filter": "isValid(datum.use)"}],
        "mark": {"type": "bar", "stroke": "white", "strokeWidth": 0.6, "minBandSize": 1},
        "encoding": {
            "x": x,
            "x2": {"field": "end"},
            "y": y,
            "color": {
                "field": "use",
                "scale": colours,
                "legend": {"title": None, "orient": "top", "symbolSize": 120},
            },
            "tooltip": [*({"field": name} for name in ("use", "order", "type")), *times],
        },
    }
    fits = "scale('x', datum.end) - scale('x', datum.start) > 6.5 * length(datum.order)"
    labels = {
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
        "encoding": {"x": x | {"field": "middle"}, "y": y, "text": {"field": "order"}},
    }
    capacity = {
        "transform": [{"filter": "isValid(datum.capacity)"}],
        "mark": {"type": "tick", "thickness": 2, "size": 26, "color": "#b3261e", "opacity": 1},
        "encoding": {"x": x | {"field": "capacity"}, "y": y},
    }
    # The first layer sets the order of the lanes, and it alone has the testers that run nothing.
    return chart_spec(points, layer=[capacity, bars, labels], height={"step": 26})
