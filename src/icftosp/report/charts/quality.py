"""How good each contender's solutions are as time goes by."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from icftosp.analysis.measures import gap
from icftosp.analysis.ranking import Ranking
from icftosp.report.charts.styles import LineStyles
from icftosp.report.charts.vega import axis, chart_spec
from icftosp.report.data import ReportData
from icftosp.report.document import Chart
from icftosp.results.record import FAILURES

_MOMENTS = 80


def quality_chart(data: ReportData, ranking: Ranking, styles: LineStyles) -> Iterator[Chart]:
    runs = ranking.runs.dropna(subset="best_known")
    if runs.empty:
        return
    last = float(runs["time"].max() if runs["solved"].all() else runs["time_limit"].max())
    moments = np.geomspace(max(last / 3000, 1e-4), max(last, 1e-3), _MOMENTS)
    points: list[dict[str, Any]] = []
    for contender, own in runs.groupby("contender"):
        total = np.zeros(_MOMENTS)
        for name, status, best in zip(own["record"], own["status"], own["best_known"], strict=True):
            trajectory = () if status in FAILURES else data.results.records[name].usage.trajectory
            floor = data.results.records[name].objective_floor
            gaps = np.array([1.0, *(gap(objective, best, floor) for _, objective, _ in trajectory)])
            total += gaps[np.searchsorted([point[0] for point in trajectory], moments + 1e-6)]
        points += [
            {"contender": contender, "time": float(f"{time:.4g}"), "gap": round(mean, 6)}
            for time, mean in zip(moments.tolist(), (total / len(own)).tolist(), strict=True)
        ]
    # The chart begins just before any contender has anything to show.
    first = min((point["time"] for point in points if point["gap"] < 1), default=0)
    points = [point for point in points if point["time"] >= first / 1.5]
    ticks = {"format": ".1~%", "values": [0, 0.01, 0.05, 0.1, 0.25, 0.5, 1]}
    encoding = styles.encoding(ranking.contenders) | {
        "x": axis("time", "Time (s)", type="log", nice=False),
        "y": axis("gap", "Mean gap to the best known", type="sqrt", domain=[0, 1])
        | {"axis": ticks},
        "tooltip": [{"field": "contender"}, {"field": "time"}, {"field": "gap", "format": ".2%"}],
    }
    note = "Lower and further left is better. A run counts as 100% until its first solution."
    yield Chart(
        "quality", "Quality against time", note, chart_spec(points, mark="line", encoding=encoding)
    )
