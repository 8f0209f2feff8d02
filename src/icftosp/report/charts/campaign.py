"""The charts of a campaign."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from icftosp.analysis.measures import shifted_geometric_mean
from icftosp.analysis.ranking import Ranking, timed_runs
from icftosp.report.charts.vega import axis, chart_spec
from icftosp.report.data import ReportData
from icftosp.report.document import Chart, Section, Spec

_MOST_POINTS = 150
_SHORTEST = 1e-4  # seconds; a log scale needs a floor


def chart_section(data: ReportData) -> Section:
    blocks: list[Chart] = []
    if data.rankings:
        ranking = data.rankings[0]
        blocks += [*_profiles(data, ranking), *_against_size(data), *_ratios(data, ranking)]
    return Section("charts", "Charts", list(blocks))


def _by_contender(data: ReportData, names: Sequence[str], *, dashed: bool = True) -> Spec:
    names = list(names)
    legend = {
        "title": None,
        "orient": "bottom",
        "columns": 3,
        "labelLimit": 330,
        "symbolLimit": 0,
        "symbolType": "stroke",
    }
    colour = {"field": "contender", "scale": {"domain": names, "range": [data.colours[n] for n in names]}}
    dash = {"field": "contender", "scale": {"domain": names, "range": [data.dashes[n] for n in names]}}
    return {"color": colour | {"legend": legend}} | ({"strokeDash": dash | {"legend": legend}} if dashed else {})


def _steps(values: pd.DataFrame, first: float, last: float) -> list[dict[str, Any]]:
    """For each column, how many of its values lie at or below x."""
    points = []
    for name in values:
        ordered = np.sort(values[name].dropna().to_numpy())
        picks = np.unique(np.linspace(0, len(ordered) - 1, min(len(ordered), _MOST_POINTS)).astype(int))
        xs = np.unique([first, *ordered[picks], last])
        counts = np.searchsorted(ordered, xs, side="right")
        points += [{"contender": name, "x": x, "y": int(y)} for x, y in zip(xs.tolist(), counts, strict=True)]
    return points


def _profiles(data: ReportData, ranking: Ranking) -> Iterator[Chart]:
    times = ranking.times[ranking.contenders].clip(lower=_SHORTEST).where(ranking.solved == 1)
    if times.isna().all(axis=None):
        return

    def staircase(values: pd.DataFrame, first: float, title: str) -> Spec:
        last = max(1.2 * float(np.nanmax(values)), 2 * first)
        encoding = _by_contender(data, ranking.contenders) | {
            "x": axis("x", title, type="log", domain=[first, last], nice=False),
            "y": axis("y", "Instances solved", domain=[0, len(values)]) | {"axis": {"tickMinStep": 1, "format": "d"}},
            "tooltip": [
                {"field": "contender"},
                {"field": "x", "format": ".3~f"},
                {"field": "y", "title": "instances"},
            ],
        }
        return chart_spec(
            _steps(values, first, last), mark={"type": "line", "interpolate": "step-after"}, encoding=encoding
        )

    if len(ranking.contenders) > 1:
        spec = staircase(times.div(times.min(axis=1), axis=0), 1.0, "Within this factor of the fastest contender")
        yield Chart("profile", "Performance profile", "Higher is better. The left edge counts wins.", spec)
    spec = staircase(times, 0.8 * float(np.nanmin(times)), "Time (s)")
    note = "Higher and further left is better. Every seed must solve an instance."
    yield Chart("solved", "Instances solved against time", note, spec)


def _against_size(data: ReportData) -> Iterator[Chart]:
    runs = timed_runs(data.runs)
    column, title = ("orders", "Orders") if runs["orders"].notna().all() else ("nonzeros", "Non-zeros")
    runs = runs[runs[column] > 0]
    sizes = runs[column].astype(float)
    if sizes.nunique() < 2:
        return
    if sizes.nunique() > 30:
        sizes = sizes.groupby(pd.qcut(sizes, 30, duplicates="drop"), observed=True).transform("median")
    points: list[dict[str, Any]] = [
        {
            "contender": name,
            "size": size,
            "time": max(shifted_geometric_mean(group["charged_time"], data.conventions.time_shift), _SHORTEST),
            "gap": group["gap"].mean(),
        }
        for (name, size), group in runs.groupby([runs["contender"], sizes])
    ]
    names = [name for name in data.summary["contender"] if name in set(runs["contender"])]
    x = axis("size", title, type="log", nice=False, padding=12)
    if sizes.nunique() <= 12:
        x["axis"] |= {"values": sorted(set(sizes)), "tickCount": 100}
    gap_axis = axis("gap", "Mean final gap", domain=[0, max(0.01, *(point["gap"] for point in points))], nice=True)
    for field, y, note in (
        (
            "time",
            axis("time", "Time (s)", type="log", nice=False, padding=10),
            "Unsolved runs count at the time limit.",
        ),
        ("gap", gap_axis | {"axis": {"format": ".1~%"}}, "0% is a proof; 100% is no solution or no bound."),
    ):
        tooltip = [{"field": "contender"}, {"field": "size"}, {"field": field, "format": ".3~f"}]
        layers = [
            {"mark": "line", "encoding": _by_contender(data, names)},
            {"mark": {"type": "circle", "opacity": 1}, "encoding": _by_contender(data, names, dashed=False)},
        ]
        yield Chart(
            f"{field}-by-size",
            f"{field.title()} against size",
            note,
            chart_spec(points, encoding={"x": x, "y": y, "tooltip": tooltip}, layer=layers),
        )


def _ratios(data: ReportData, ranking: Ranking) -> Iterator[Chart]:
    leader, *rest = ranking.contenders
    if not rest or len(ranking.times) < 2 or not ranking.runs["solved"].any():
        return
    pairs = ranking.contrasts[: len(rest)]
    points = [{"contender": pair.a, "ratio": pair.ratio, "low": pair.low, "high": pair.high} for pair in pairs]
    shared = {
        "color": _by_contender(data, rest)["color"] | {"legend": None},
        "y": {"field": "contender", "sort": rest, "title": None, "axis": {"labelLimit": 190}},
        "tooltip": [
            {"field": "contender"},
            *({"field": name, "format": ".2f"} for name in ("ratio", "low", "high")),
        ],
    }
    span = [
        min(1, *(pair.low for pair in pairs)) / 1.1,
        max(1, *(pair.high for pair in pairs)) * 1.1,
    ]
    x = axis("ratio", "Times as long as the leader", type="log", domain=span, nice=False)
    layers = [
        {"mark": {"type": "circle", "size": 90, "opacity": 1}, "encoding": shared | {"x": x}},
        {
            "mark": {"type": "rule", "strokeWidth": 2},
            "encoding": shared | {"x": x | {"field": "low"}, "x2": {"field": "high"}},
        },
        {"mark": {"type": "rule", "strokeDash": [4, 4], "color": "#555"}, "encoding": {"x": {"datum": 1}}},
    ]
    note = (
        f"With {1 - ranking.conventions.significance:.0%} intervals, which unlike the verdict allow for no other pairs."
    )
    yield Chart("ratios", f"Time against {leader}", note, chart_spec(points, layer=layers, height=28 * len(rest) + 30))


def trajectory_spec(data: ReportData) -> Spec:
    """Its data is one instance's `{contender, time, line, value}` points."""
    encoding = _by_contender(data, list(data.colours), dashed=False) | {
        "x": axis("time", "Time (s)", type="log", nice=False, padding=8),
        "y": axis("value", "Objective", zero=False),
        "strokeDash": {
            "field": "line",
            "scale": {"domain": ["incumbent", "bound"], "range": [[1, 0], [4, 3]]},
            "legend": {"title": None, "orient": "top", "symbolType": "stroke", "symbolStrokeWidth": 2},
        },
        "tooltip": [{"field": name} for name in ("contender", "line", "time", "value")],
    }
    return chart_spec([], mark={"type": "line", "interpolate": "step-after", "point": {"size": 18}}, encoding=encoding)
