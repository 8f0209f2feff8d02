"""The gate's statistical checks: work, solved runs, the final gap and the solution. They share one false-alarm rate."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from icftosp.analysis.changes import Change, change
from icftosp.analysis.measures import gap
from icftosp.results.record import FAILURES, SOLVED

Measure = Literal["nodes", "iterations", "work", "time"]
# What is added before taking logarithms, and the mean below which an instance hardly searches and is left out.
_SCALES: dict[str, tuple[float, float]] = {
    "nodes": (1, 2),
    "iterations": (1, 10),
    "work": (0.001, 0),
    "time": (1, 0),
}
_MARGIN = 0.01
"""Of the mean gap, and of the share of unsolved runs."""


@dataclass(frozen=True)
class Series:
    """One figure of one contender, for each pair of runs. More is worse."""

    contender: str
    check: str
    values: pd.DataFrame
    margin: float


@dataclass(frozen=True)
class Trend:
    series: Series
    change: Change

    @property
    def direction(self) -> int:
        return self.change.direction(self.series.margin)


def trends(all_series: list[Series], false_alarms: float) -> list[Trend]:
    """Each test gets an equal share of the false alarms."""
    return [
        Trend(series, change(series.values, false_alarms / len(all_series)))
        for series in all_series
    ]


def sound_pairs(pairs: pd.DataFrame) -> pd.DataFrame:
    unsound = ["skipped", *FAILURES]
    paired = pairs["in_base"] & pairs["in_new"]
    return pairs[paired & ~pairs["status"].isin(unsound) & ~pairs["status_base"].isin(unsound)]


def work_series(
    pairs: pd.DataFrame, measure: Measure, threshold: float, check: str = "work"
) -> Iterator[Series]:
    shift, least = _SCALES[measure]
    # Work done by a time limit on both sides says only how fast the machines were.
    comparable = pairs["solved"] | pairs["solved_base"]
    comparable |= (pairs["status"] == pairs["status_base"]) & pairs["status"].isin(
        ["node_limit", "native_limit"]
    )
    pairs = pairs[comparable.astype(bool)].dropna(subset=[measure, f"{measure}_base"])
    base, new = (
        np.log(pairs[column].astype(float) + shift) for column in (f"{measure}_base", measure)
    )
    # A stopped run needs at least the work that it did. That tells nothing unless it is more than its partner's.
    stopped_new = pairs["status_base"].isin(SOLVED) & ~pairs["status"].isin(SOLVED)
    stopped_base = pairs["status"].isin(SOLVED) & ~pairs["status_base"].isin(SOLVED)
    values = _values(pairs, base, new)[
        ~(stopped_new & (new <= base)) & ~(stopped_base & (base <= new))
    ]
    level = (
        values.groupby(["contender", "instance"])[["base", "new"]].transform("mean").mean(axis=1)
    )
    for contender, own in values[level >= np.log(least + shift)].groupby("contender"):
        yield Series(str(contender), check, own, float(np.log1p(threshold)))


def outcome_series(pairs: pd.DataFrame, *, across_cpus: bool) -> Iterator[Series]:
    """Only the instances on which a figure has moved, so that a figure at rest takes no share of the false alarms."""
    timed = (pairs["status"] == "time_limit") | (pairs["status_base"] == "time_limit")
    if not across_cpus:  # what happens by a time limit is a timing in disguise
        pairs = pairs[~timed | (pairs["cpu"] == pairs["cpu_base"])]
    unsolved = _values(
        pairs, 1 - pairs["solved_base"].astype(float), 1 - pairs["solved"].astype(float)
    )
    gaps = _values(pairs, pairs["gap_base"], pairs["gap"])
    for check, values in (
        ("solved", unsolved),
        ("final gap", gaps),
        ("solution", _solution_gaps(pairs)),
    ):
        shift = (
            (values["new"] - values["base"])
            .groupby([values["contender"], values["instance"]])
            .transform("mean")
        )
        for contender, own in values[shift.abs() > 1e-9].groupby("contender"):
            yield Series(str(contender), check, own, _MARGIN)


def _solution_gaps(pairs: pd.DataFrame) -> pd.DataFrame:
    """To the best that either folder knows. Without a bound, only this shows that a contender has got worse."""
    both_solved = (pairs["solved"] & pairs["solved_base"]).astype(bool)
    pairs = pairs[~both_solved & (pairs["instance_digest"] == pairs["instance_digest_base"])]
    gaps: dict[str, list[float]] = {"_base": [], "": []}
    for run in pairs.to_dict("records"):
        known = [value for value in (run["best_known"], run["best_known_base"]) if pd.notna(value)]
        best = (min if run["maximize"] is False else max)(known, default=None)
        for side, own in gaps.items():
            own.append(gap(run[f"objective{side}"] if run[f"verified{side}"] else None, best))
    return _values(pairs, gaps["_base"], gaps[""])


def _values(pairs: pd.DataFrame, base: object, new: object) -> pd.DataFrame:
    return pd.DataFrame(
        {"contender": pairs["contender"], "instance": pairs["instance"], "base": base, "new": new}
    )
