"""One figure of each contender over a row of result folders."""

import pandas as pd

from icftosp.report.charts.styles import LineStyles
from icftosp.report.charts.vega import axis, chart_spec
from icftosp.report.document import Chart


def history_chart(
    table: pd.DataFrame, figure: str, title: str, note: str, styles: LineStyles
) -> Chart:
    known = table.dropna(subset=figure)
    points = [
        {
            "contender": row["contender"],
            "commit": row["point"],
            "value": row[figure],
            "step": row[f"{figure}_step"],
        }
        for row in known.to_dict("records")
    ]
    y = axis("value", title, zero=False, padding=12)
    if figure in ("time", "work") and (known[figure] > 0).all():
        y = axis("value", title, type="log", nice=False, padding=12)
    elif figure == "gap":
        y = axis("value", title, domain=[0, max(0.01, 1.1 * known[figure].max())]) | {
            "axis": {"format": ".1~%"}
        }
    order = list(dict.fromkeys(table["point"]))
    x = {
        "field": "commit",
        "type": "ordinal",
        "sort": order,
        "title": None,
        "axis": {"labelAngle": -35},
    }
    names = sorted(set(known["contender"]))
    ring = {"type": "point", "size": 220, "color": "#b3261e", "strokeWidth": 2, "opacity": 1}
    layers = [
        {"mark": "line", "encoding": styles.encoding(names)},
        {
            "mark": {"type": "circle", "opacity": 1},
            "encoding": styles.encoding(names, dashed=False),
        },
        {"transform": [{"filter": "datum.step != ''"}], "mark": ring},
    ]
    tooltip = [
        {"field": "contender"},
        {"field": "commit"},
        {"field": "value", "format": ".4~r"},
        {"field": "step"},
    ]
    spec = chart_spec(points, encoding={"x": x, "y": y, "tooltip": tooltip}, layer=layers)
    return Chart(figure.replace("_", "-"), title, f"{note} A ring marks a step.", spec)
