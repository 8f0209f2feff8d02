"""One figure of each contender over a row of result folders."""

from collections.abc import Iterator

import pandas as pd

from icftosp.report.charts.styles import LineStyles
from icftosp.report.charts.vega import DOTS, axis, chart_spec, gap_axis
from icftosp.report.document import Chart, Spec

_RING = {"type": "point", "size": 220, "color": "#b3261e", "strokeWidth": 2, "opacity": 1}
_TOOLTIP = [
    {"field": "contender"},
    {"field": "commit"},
    {"field": "value", "format": ".4~r"},
    {"field": "step"},
]


def history_chart(
    table: pd.DataFrame, figure: str, title: str, note: str, styles: LineStyles
) -> Iterator[Chart]:
    # A line of work is broken where the LP method changes.
    breaks = table["new_algorithm"] & (figure == "work")
    points = pd.DataFrame(
        {
            "contender": table["contender"],
            "commit": table["point"],
            "value": table[figure],
            "step": table[f"{figure}_step"],
            "stretch": breaks.groupby(table["contender"]).cumsum(),
        }
    ).dropna(subset="value")
    if points.empty:
        return
    x = {
        "field": "commit",
        "type": "ordinal",
        "sort": list(table["point"].unique()),
        "title": None,
        "axis": {"labelAngle": -35},
    }
    encoding = {"x": x, "y": _value_axis(figure, title, points["value"]), "tooltip": _TOOLTIP}
    names = sorted(set(points["contender"]))
    layers = [
        {"mark": "line", "encoding": styles.encoding(names) | {"detail": {"field": "stretch"}}},
        {"mark": DOTS, "encoding": styles.encoding(names, dashed=False)},
        {"mark": _RING, "transform": [{"filter": "datum.step != ''"}]},
    ]
    spec = chart_spec(points.to_dict("records"), encoding=encoding, layer=layers)
    yield Chart(figure.replace("_", "-"), title, f"{note} A ring marks a step.", spec)


def _value_axis(figure: str, title: str, values: "pd.Series[float]") -> Spec:
    if figure in ("time", "work") and (values > 0).all():
        return axis("value", title, type="log", nice=False, padding=12)
    if figure == "gap":
        return gap_axis("value", title, 1.1 * values.max())
    return axis("value", title, zero=False, padding=12)
