"""A schedule as a Gantt chart."""

import itertools
from typing import Any

from icftosp.problem.schedule import Schedule
from icftosp.report.charts.vega import axis, chart_spec
from icftosp.report.document import Spec

_MOST_BARS = 150


def gantt_points(schedule: Schedule, capacity: float) -> list[dict[str, Any]]:
    """A bar for each order and setup. A long schedule gets one for each unbroken run of a type."""
    steps = schedule.steps
    batches = [[step] for step in steps]
    if len(steps) > _MOST_BARS:
        batches = [list(batch) for _, batch in itertools.groupby(steps, lambda step: step.type)]
    points: list[dict[str, Any]] = [{"capacity": capacity}]
    for batch in batches:
        first, end = batch[0], batch[-1].end
        label = first.order if len(batch) == 1 else f"{len(batch)} orders"
        if first.setup:
            points.append({"type": first.type, "use": "setup", "start": first.start - first.setup, "end": first.start})
        points.append({"type": first.type, "use": "testing", "start": first.start, "end": end, "order": label})
    return points


def gantt_spec(points: list[dict[str, Any]]) -> Spec:
    x = axis("start", "Minutes (the dashed line is the capacity)", nice=False, domainMin=0)
    y = {"field": "type", "type": "nominal", "sort": None, "title": "Test type"}
    colours = {"domain": ["setup", "testing"], "range": ["#c4c9d0", "#33475b"]}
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
            "tooltip": [{"field": name} for name in ("use", "order", "type", "start", "end")],
        },
    }
    fits = "scale('x', datum.end) - scale('x', datum.start) > 6.5 * length(datum.order)"
    labels = {
        "transform": [
            {"filter": "isValid(datum.order)"},
            {"calculate": "(datum.start + datum.end) / 2", "as": "middle"},
        ],
        "mark": {"type": "text", "color": "white", "fontSize": 10, "opacity": {"expr": f"{fits} ? 1 : 0"}},
        "encoding": {"x": x | {"field": "middle"}, "y": y, "text": {"field": "order"}},
    }
    capacity = {
        "transform": [{"filter": "isValid(datum.capacity)"}],
        "mark": {"type": "rule", "strokeDash": [4, 4], "color": "#b3261e"},
        "encoding": {"x": x | {"field": "capacity"}},
    }
    return chart_spec(points, layer=[bars, labels, capacity], height={"step": 26})
