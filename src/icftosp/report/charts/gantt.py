"""A schedule as a Gantt chart."""

from datetime import UTC, datetime

from icftosp.report.charts.gantt_bars import Point
from icftosp.report.charts.vega import axis, chart_spec
from icftosp.report.document import Spec

_TIMES = {"start", "end", "capacity"}
_COLOURS = {"setup": "#c4c9d0", "testing": "#33475b", "late": "#c2500a"}
_FURTHER_COLOURS = {
    "running": "#1f7a5c",
    "changed": "#2f6fd6",
    "down": "#f0cd62",
    "off shift": "#f4efe1",
}
"""The legend has these only where they occur."""
_LANE_HEIGHT = 26
_LETTER_WIDTH = 6.5  # pixels, in a bar's label
_LANES = {"field": "lane", "type": "nominal", "sort": None, "title": None}
_DAY_OR_HOUR = (
    "utcFormat(datum.value, "
    "utchours(datum.value) || utcminutes(datum.value) ? '%H:%M' : '%a %d %b')"
)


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
    layers = [_capacity_layer(x), _bar_layer(x, time_format, points), _label_layer(x)]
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


def _bar_layer(x: Spec, time_format: Spec, points: list[Point]) -> Spec:
    uses = {point.get("use") for point in points}
    colours = _COLOURS | {use: colour for use, colour in _FURTHER_COLOURS.items() if use in uses}
    texts = [{"field": name} for name in ("use", "order", "type", "detail")]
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
                "scale": {"domain": list(colours), "range": list(colours.values())},
                # A report's explorer fills in its points later.
                "condition": {"test": "datum.use == 'down'", "value": _FURTHER_COLOURS["down"]},
                "legend": {"title": None, "orient": "top", "symbolSize": 120},
            },
            "tooltip": texts + times,
        },
    }


def _label_layer(x: Spec) -> Spec:
    bar_width = "scale('x', datum.end) - scale('x', datum.start)"
    fits = f"{bar_width} > {_LETTER_WIDTH} * length(datum.label)"
    return {
        "transform": [
            {"filter": "isValid(datum.label)"},
            {"calculate": "(datum.start + datum.end) / 2", "as": "middle"},
        ],
        "mark": {
            "type": "text",
            "color": {"expr": "datum.use == 'down' ? '#3d3208' : 'white'"},
            "fontSize": 10,
            "opacity": {"expr": f"{fits} ? 1 : 0"},
        },
        "encoding": {"x": x | {"field": "middle"}, "y": _LANES, "text": {"field": "label"}},
    }
