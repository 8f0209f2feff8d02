"""Each contender's time and final gap against the size of the instances."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from icftosp.analysis.measures import shifted_geometric_mean
from icftosp.analysis.ranking import timed_runs
from icftosp.analysis.table import lacks_bound
from icftosp.report.charts.styles import LineStyles
from icftosp.report.charts.vega import DOTS, SHORTEST, axis, chart_spec, gap_axis
from icftosp.report.data import ReportData
from icftosp.report.document import Chart, Spec
from icftosp.report.wording import without_bound_note

_MOST_SIZES = 30
"""More are gathered into so many groups."""
_MOST_TICKS = 12


def size_charts(data: ReportData, styles: LineStyles) -> Iterator[Chart]:
    runs = timed_runs(data.shared_runs)
    column = "orders" if runs["orders"].notna().all() else "nonzeros"
    runs = runs[runs[column] > 0]
    if runs[column].nunique() < 2:
        return
    runs = runs.assign(size=_grouped(runs[column].astype(float)), boundless=lacks_bound(runs))
    x = _size_axis(runs["size"], "Orders" if column == "orders" else "Non-zeros")
    groups = runs.groupby(["contender", "size"])

    def chart(field: str, means: "pd.Series[Any]", y: Spec, note: str) -> Chart:
        points = means.rename(field).reset_index()
        drawn = set(points["contender"])
        names = [name for name in data.summary["label"] if name in drawn]
        tooltip = [{"field": "contender"}, {"field": "size"}, {"field": field, "format": ".3~f"}]
        layers = [
            {"mark": "line", "encoding": styles.encoding(names)},
            {"mark": DOTS, "encoding": styles.encoding(names, dashed=False)},
        ]
        encoding = {"x": x, "y": y, "tooltip": tooltip}
        spec = chart_spec(points.to_dict("records"), encoding=encoding, layer=layers)
        return Chart(f"{field}-by-size", f"{field.title()} against size", note, spec)

    # Neither is drawn where it would show one flat line.
    if runs["solved"].any():
        times = groups["charged_time"].agg(shifted_geometric_mean, data.conventions.time_shift)
        y = axis("time", "Time (s)", type="log", nice=False, padding=10)
        yield chart("time", times.clip(lower=SHORTEST), y, "Unsolved runs count at the time limit.")
    if not (runs["solved"] | runs["boundless"]).all():
        gaps = groups["gap"].mean()[~groups["boundless"].any()]
        note = "0% is a proof; 100% is no solution, or a solver stopped before it had a bound."
        note += without_bound_note(runs.loc[runs["boundless"], "contender"])
        if len(gaps):
            yield chart("gap", gaps, gap_axis("gap", "Mean final gap", gaps.max()), note)


def _grouped(sizes: "pd.Series[float]") -> "pd.Series[float]":
    if sizes.nunique() <= _MOST_SIZES:
        return sizes
    groups = pd.qcut(sizes, _MOST_SIZES, duplicates="drop")
    return sizes.groupby(groups, observed=True).transform("median")


def _size_axis(sizes: "pd.Series[float]", title: str) -> Spec:
    x = axis("size", title, type="log", nice=False, padding=12)
    if sizes.nunique() <= _MOST_TICKS:
        x["axis"] |= {"values": sorted(set(sizes)), "tickCount": 100}
    return x
