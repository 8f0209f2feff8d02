"""The charts of a campaign."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from icftosp.analysis.measures import shifted_geometric_mean
from icftosp.analysis.ranking import Ranking, timed_runs
from icftosp.report.charts.quality import quality_chart
from icftosp.report.charts.styles import LineStyles
from icftosp.report.charts.vega import axis, chart_spec
from icftosp.report.data import ReportData
from icftosp.report.document import Chart, Section, Spec
from icftosp.report.wording import MEASURE_NAMES

_MOST_POINTS = 150
_SHORTEST = 1e-4  # seconds; a log scale needs a floor


def line_styles(data: ReportData) -> LineStyles:
    return LineStyles.of(dict(zip(data.runs["contender"], data.runs["target"], strict=True)))


def chart_section(data: ReportData) -> Section:
    if not data.rankings:
        return Section("charts", "Charts")
    ranking, styles = data.rankings[0], line_styles(data)
    on_time = [*_profiles(ranking, styles), *_against_size(data, styles)]
    quality, margins = list(quality_chart(data, ranking, styles)), list(_margins(ranking, styles))
    # The chart of what decides the ranking comes first.
    charts = (
        [*on_time, *margins, *quality]
        if ranking.scales[0].name == "time"
        else [*quality, *margins, *on_time]
    )
    return Section("charts", "Charts", list(charts))


def _steps(values: pd.DataFrame, first: float, last: float) -> list[dict[str, Any]]:
    """For each column, how many of its values lie at or below x."""
    points = []
    for name in values:
        ordered = np.sort(values[name].dropna().to_numpy())
        picks = np.unique(
            np.linspace(0, len(ordered) - 1, min(len(ordered), _MOST_POINTS)).astype(int)
        )
        xs = np.unique([first, *ordered[picks], last])
        counts = np.searchsorted(ordered, xs, side="right")
        points += [
            {"contender": name, "x": x, "y": int(y)}
            for x, y in zip(xs.tolist(), counts, strict=True)
        ]
    return points


def _profiles(ranking: Ranking, styles: LineStyles) -> Iterator[Chart]:
    times = ranking.times[ranking.contenders].clip(lower=_SHORTEST).where(ranking.solved == 1)
    if times.isna().all(axis=None):
        return

    def staircase(values: pd.DataFrame, first: float, title: str) -> Spec:
        last = max(1.2 * float(np.nanmax(values)), 2 * first)
        whole_numbers = {"tickCount": min(len(values), 8), "format": "d"}
        encoding = styles.encoding(ranking.contenders) | {
            "x": axis("x", title, type="log", domain=[first, last], nice=False),
            "y": axis("y", "Instances solved", domain=[0, len(values)]) | {"axis": whole_numbers},
            "tooltip": [
                {"field": "contender"},
                {"field": "x", "format": ".3~f"},
                {"field": "y", "title": "instances"},
            ],
        }
        return chart_spec(
            _steps(values, first, last),
            mark={"type": "line", "interpolate": "step-after"},
            encoding=encoding,
        )

    if len(ranking.contenders) > 1:
        spec = staircase(
            times.div(times.min(axis=1), axis=0), 1.0, "Within this factor of the fastest contender"
        )
        yield Chart(
            "profile", "Performance profile", "Higher is better. The left edge counts wins.", spec
        )
    spec = staircase(times, 0.8 * float(np.nanmin(times)), "Time (s)")
    note = "Higher and further left is better. An instance counts if all its repeats were solved."
    yield Chart("solved", "Instances solved against time", note, spec)


def _against_size(data: ReportData, styles: LineStyles) -> Iterator[Chart]:
    runs = timed_runs(data.runs)
    column, title = (
        ("orders", "Orders") if runs["orders"].notna().all() else ("nonzeros", "Non-zeros")
    )
    runs = runs[runs[column] > 0]
    sizes = runs[column].astype(float)
    if sizes.nunique() < 2:
        return
    if sizes.nunique() > 30:
        sizes = sizes.groupby(pd.qcut(sizes, 30, duplicates="drop"), observed=True).transform(
            "median"
        )
    points: list[dict[str, Any]] = [
        {
            "contender": name,
            "size": size,
            "time": max(
                shifted_geometric_mean(group["charged_time"], data.conventions.time_shift),
                _SHORTEST,
            ),
            "gap": group["gap"].mean(),
        }
        for (name, size), group in runs.groupby([runs["contender"], sizes])
    ]
    names = [name for name in data.summary["label"] if name in set(runs["contender"])]
    x = axis("size", title, type="log", nice=False, padding=12)
    if sizes.nunique() <= 12:
        x["axis"] |= {"values": sorted(set(sizes)), "tickCount": 100}
    gap_axis = axis(
        "gap",
        "Mean final gap",
        domain=[0, max(0.01, *(point["gap"] for point in points))],
        nice=True,
    )
    for field, y, note in (
        (
            "time",
            axis("time", "Time (s)", type="log", nice=False, padding=10),
            "Unsolved runs count at the time limit.",
        ),
        (
            "gap",
            gap_axis | {"axis": {"format": ".1~%"}},
            "0% is a proof; 100% is no solution or no bound.",
        ),
    ):
        if (runs["solved"].all() and field == "gap") or (
            not runs["solved"].any() and field == "time"
        ):
            continue  # it would show one flat line
        tooltip = [{"field": "contender"}, {"field": "size"}, {"field": field, "format": ".3~f"}]
        layers = [
            {"mark": "line", "encoding": styles.encoding(names)},
            {
                "mark": {"type": "circle", "opacity": 1},
                "encoding": styles.encoding(names, dashed=False),
            },
        ]
        yield Chart(
            f"{field}-by-size",
            f"{field.title()} against size",
            note,
            chart_spec(points, encoding={"x": x, "y": y, "tooltip": tooltip}, layer=layers),
        )


def _margins(ranking: Ranking, styles: LineStyles) -> Iterator[Chart]:
    if len(ranking.contenders) < 2 or len(ranking.times) < 2:
        return
    for number, scale in enumerate(ranking.scales):
        pairs = ranking.contrasts(scale)[: len(ranking.contenders) - 1]
        ends = [end for pair in pairs for end in (*pair.interval, scale.neutral)]
        if max(ends) - min(ends) < 1e-9:
            continue
        leader, rest = pairs[0].b, [pair.a for pair in pairs]
        points = [
            {
                "contender": pair.a,
                "ratio": pair.effect,
                "low": pair.interval[0],
                "high": pair.interval[1],
            }
            for pair in pairs
        ]
        shared = {
            "color": styles.encoding(rest)["color"] | {"legend": None},
            "y": {"field": "contender", "sort": rest, "title": None, "axis": {"labelLimit": 220}},
            "tooltip": [
                {"field": "contender"},
                *({"field": end, "format": ".3~r"} for end in ("ratio", "low", "high")),
            ],
        }
        measure = MEASURE_NAMES[scale.name]
        if scale.shift:
            domain = [min(ends) / 1.1, max(ends) * 1.1]
            x = axis(
                "ratio", f"Ratio to the leader, on {measure}", type="log", domain=domain, nice=False
            )
        else:
            x = axis("ratio", "Gap to the best known, minus the leader's", padding=12)
            x["axis"] = {"format": ".2~%", "tickCount": 6}
        layers = [
            {"mark": {"type": "circle", "size": 90, "opacity": 1}, "encoding": shared | {"x": x}},
            {
                "mark": {"type": "rule", "strokeWidth": 2},
                "encoding": shared | {"x": x | {"field": "low"}, "x2": {"field": "high"}},
            },
            {
                "mark": {"type": "rule", "strokeDash": [4, 4], "color": "#555"},
                "encoding": {"x": {"datum": scale.neutral}},
            },
        ]
        note = (
            f"The bars are {1 - ranking.conventions.significance:.0%} intervals, each for its own comparison. The "
            "verdict is stricter, because it allows for making many comparisons."
        )
        spec = chart_spec(points, layer=layers, height=28 * len(rest) + 30)
        yield Chart(
            f"ratios-{number + 1}" if number else "ratios",
            f"Against {leader}, on {measure}",
            note,
            spec,
        )


def trajectory_spec(styles: LineStyles) -> Spec:
    """Its data is one instance's `{contender, time, line, value}` points."""
    encoding = styles.encoding(list(styles.colours)) | {
        "x": axis("time", "Time (s)", type="log", nice=False, padding=8),
        "y": axis("value", "Objective", zero=False),
        "opacity": {
            "field": "line",
            "type": "ordinal",
            "scale": {"domain": ["incumbent", "bound"], "range": [1, 0.4]},
            "legend": {
                "title": None,
                "orient": "top",
                "symbolType": "stroke",
                "symbolStrokeColor": "#1c2430",
            },
        },
        "tooltip": [{"field": name} for name in ("contender", "line", "time", "value")],
    }
    return chart_spec([], mark={"type": "line", "interpolate": "step-after"}, encoding=encoding)
