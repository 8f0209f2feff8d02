"""How many instances each contender solves, against time and against the fastest."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from icftosp.analysis.ranking import Ranking
from icftosp.report.charts.styles import LineStyles
from icftosp.report.charts.vega import SHORTEST, STEPS, axis, chart_spec
from icftosp.report.document import Chart, Spec

_MOST_POINTS = 150
_TOOLTIP = [
    {"field": "contender"},
    {"field": "x", "format": ".3~f"},
    {"field": "y", "title": "instances"},
]


def profile_charts(ranking: Ranking, styles: LineStyles) -> Iterator[Chart]:
    times = ranking.times[ranking.contenders].clip(lower=SHORTEST).where(ranking.solved == 1)
    if times.isna().all(axis=None):
        return
    if len(ranking.contenders) > 1:
        ratios = times.div(times.min(axis=1), axis=0)
        spec = _staircase(ratios, 1.0, "Within this factor of the fastest contender", styles)
        note = "Higher is better. The left edge counts wins."
        yield Chart("profile", "Performance profile", note, spec)
    spec = _staircase(times, 0.8 * float(np.nanmin(times)), "Time (s)", styles)
    note = "Higher and further left is better. An instance counts if all its repeats were solved."
    yield Chart("solved", "Instances solved against time", note, spec)


def _staircase(values: pd.DataFrame, first: float, title: str, styles: LineStyles) -> Spec:
    last = max(1.2 * float(np.nanmax(values)), 2 * first)
    whole_numbers = {"tickCount": min(len(values), 8), "format": "d"}
    encoding = styles.encoding(list(values.columns)) | {
        "x": axis("x", title, type="log", domain=[first, last], nice=False),
        "y": axis("y", "Instances solved", domain=[0, len(values)]) | {"axis": whole_numbers},
        "tooltip": _TOOLTIP,
    }
    return chart_spec(list(_steps(values, first, last)), mark=STEPS, encoding=encoding)


def _steps(values: pd.DataFrame, first: float, last: float) -> Iterator[dict[str, Any]]:
    """For each column, how many of its values lie at or below x."""
    for name in values:
        ordered = np.sort(values[name].dropna().to_numpy())
        picks = np.linspace(0, len(ordered) - 1, min(len(ordered), _MOST_POINTS)).astype(int)
        xs = np.unique([first, *ordered[picks], last])
        counts = np.searchsorted(ordered, xs, side="right")
        for x, y in zip(xs.tolist(), counts.tolist(), strict=True):
            yield {"contender": name, "x": x, "y": y}
