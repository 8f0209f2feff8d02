"""How good each contender's solutions are as time goes by."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from icftosp.analysis.measures import gap
from icftosp.analysis.ranking import Ranking
from icftosp.arrays import Floats
from icftosp.report.charts.styles import LineStyles
from icftosp.report.charts.vega import SHORTEST, axis, chart_spec
from icftosp.report.data import ReportData
from icftosp.report.document import Chart
from icftosp.results.record import FAILURES

_MOMENTS = 80
_TIME_SPAN = 3000
"""The last moment over the first."""
_GAP_TICKS = {"format": ".1~%", "values": [0, 0.01, 0.05, 0.1, 0.25, 0.5, 1]}


def quality_chart(data: ReportData, ranking: Ranking, styles: LineStyles) -> Iterator[Chart]:
    runs = ranking.runs.dropna(subset="best_known")
    if runs.empty:
        return
    last = float(runs["time"].max() if runs["solved"].all() else runs["time_limit"].max())
    moments = np.geomspace(max(last / _TIME_SPAN, SHORTEST), max(last, 10 * SHORTEST), _MOMENTS)
    points: list[dict[str, Any]] = []
    for contender, own in runs.groupby("contender"):
        means = _mean_gaps(data, own, moments)
        points += [
            {"contender": contender, "time": float(f"{time:.4g}"), "gap": round(mean, 6)}
            for time, mean in zip(moments.tolist(), means.tolist(), strict=True)
        ]
    # The chart begins just before any contender has anything to show.
    first = min((point["time"] for point in points if point["gap"] < 1), default=0)
    points = [point for point in points if point["time"] >= first / 1.5]
    y = axis("gap", "Mean gap to the best known", type="sqrt", domain=[0, 1])
    encoding = styles.encoding(ranking.contenders) | {
        "x": axis("time", "Time (s)", type="log", nice=False),
        "y": y | {"axis": _GAP_TICKS},
        "tooltip": [{"field": "contender"}, {"field": "time"}, {"field": "gap", "format": ".2%"}],
    }
    note = "Lower and further left is better. A run counts as 100% until its first solution."
    spec = chart_spec(points, mark="line", encoding=encoding)
    yield Chart("quality", "Quality against time", note, spec)


def _mean_gaps(data: ReportData, runs: pd.DataFrame, moments: Floats) -> Floats:
    """At each moment, the mean gap between the runs' incumbents and the best known."""
    total = np.zeros(len(moments))
    for name, status, best in runs[["record", "status", "best_known"]].to_numpy():
        record = data.results.records[name]
        trajectory = () if status in FAILURES else record.usage.trajectory
        times = [time for time, _, _ in trajectory]
        gaps = [gap(incumbent, best, record.objective_floor) for _, incumbent, _ in trajectory]
        points_passed = np.searchsorted(times, moments + 1e-6)
        total += np.array([1.0, *gaps])[points_passed]
    return total / len(runs)
