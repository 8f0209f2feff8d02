"""What all charts share."""

from typing import Any

from icftosp.report.document import Spec

SHORTEST = 1e-4
"""Seconds. A logarithmic axis needs a floor."""
STEPS = {"type": "line", "interpolate": "step-after"}
DOTS = {"type": "circle", "opacity": 1}
_THEME = {
    "font": "Helvetica, Arial, sans-serif",
    "view": {"stroke": None},
    "axis": {
        "gridColor": "#e8eaed",
        "domainColor": "#9aa0a6",
        "tickColor": "#9aa0a6",
        "labelFontSize": 11,
        "titleFontSize": 12,
        "titleFontWeight": "normal",
        "labelOverlap": "greedy",
        "labelSeparation": 4,
    },
    "legend": {"labelFontSize": 12, "symbolStrokeWidth": 3, "symbolSize": 300},
    "line": {"strokeWidth": 2},
}


def chart_spec(points: list[dict[Any, Any]], **parts: Any) -> Spec:
    return {"data": {"values": points}, "width": 560, "height": 260, "config": _THEME, **parts}


def axis(field: str, title: str, **scale: Any) -> Spec:
    labels = {"format": ",.6~r", "tickCount": 6}
    return {"field": field, "type": "quantitative", "title": title, "scale": scale, "axis": labels}


def gap_axis(field: str, title: str, largest: float) -> Spec:
    """From 0, and to 1% at the least."""
    domain = [0, max(0.01, largest)]
    return axis(field, title, domain=domain, nice=True) | {"axis": {"format": ".1~%"}}
