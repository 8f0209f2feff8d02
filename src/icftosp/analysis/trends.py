"""The gate's statistical checks: work, solved runs, the final gap and the solution.

They share one false-alarm rate.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from icftosp.analysis.changes import Change, change
from icftosp.analysis.counts import methods_differ
from icftosp.analysis.measures import gap, shifted_geometric_mean
from icftosp.analysis.pairing import Pair, shared_floor
from icftosp.results.record import FAILURES, SOLVED

Measure = Literal["nodes", "iterations", "work", "time"]
UNSOUND = ["skipped", *FAILURES]
_COUNT_SHIFTS = {"nodes": 1.0, "iterations": 1.0, "work": 0.001}
"""What is added to a count before its logarithm is taken."""
_LEAST_COUNTS = {"nodes": 2, "iterations": 10, "work": 0}
"""An instance with a smaller mean hardly searches, and is left out."""
_TIMER_NOISE = 0.001
"""Seconds that two equal runs may differ by, however short they are."""
_SHIFT_SHARE = 0.1
"""Of the lower quartile of a contender's times."""
_LARGEST_TIME_SHIFT = 1.0
_OUTCOME_MARGIN = 0.01
"""Of the mean gap, and of the share of unsolved runs."""
_AT_REST = 1e-9
_LARGEST_LOGARITHM = 50


@dataclass(frozen=True)
class Series:
    """One figure of one contender, for each pair of runs. More is worse."""

    contender: str
    check: str
    values: pd.DataFrame
    margin: float
    """The least change of the values that matters."""
    shift_share: float = 0.0
    """For times: the shift, over the baseline's mean."""

    def ratio(self, rise: float) -> float:
        """New over base for this rise of the logarithms, with the shift taken out again."""
        shifted = math.exp(min(rise, _LARGEST_LOGARITHM))
        return max(shifted + (shifted - 1) * self.shift_share, 0.0)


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
    paired = pairs["in_base"] & pairs["in_new"]
    unsound = pairs["status"].isin(UNSOUND) | pairs["status_base"].isin(UNSOUND)
    return pairs[paired & ~unsound]


def work_series(
    pairs: pd.DataFrame, measure: Measure, threshold: float, check: str = "work"
) -> Iterator[Series]:
    for contender, work in _comparable_work(pairs, measure).groupby("contender"):
        if measure == "time":
            yield _time_series(str(contender), check, work, threshold)
            continue
        shift = _COUNT_SHIFTS[measure]
        values = _logarithms(work, shift)
        level = values.groupby("instance")[["base", "new"]].transform("mean").mean(axis=1)
        searching = values[level >= np.log(_LEAST_COUNTS[measure] + shift)]
        if len(searching):
            yield Series(str(contender), check, searching, math.log1p(threshold))


def _comparable_work(pairs: pd.DataFrame, measure: Measure) -> pd.DataFrame:
    pairs = pairs[~methods_differ(pairs, measure)].dropna(subset=[measure, f"{measure}_base"])
    base = pairs[f"{measure}_base"].astype(float)
    new = pairs[measure].astype(float)
    base_solved = pairs["status_base"].isin(SOLVED)
    new_solved = pairs["status"].isin(SOLVED)
    # A stopped run needs at least the work that it did, which tells only if its partner did less.
    telling = (base_solved & (new > base)) | (new_solved & (base > new))
    # Work done by a time limit on both sides would say only how fast the machines were.
    same_status = pairs["status"] == pairs["status_base"]
    same_limit = same_status & pairs["status"].isin(["node_limit", "native_limit"])
    return _values(pairs, base, new)[(base_solved & new_solved) | telling | same_limit]


def _time_series(contender: str, check: str, times: pd.DataFrame, threshold: float) -> Series:
    """The shift is fitted to both sides alike, so that a harmless change favours neither."""
    quartile = np.quantile(times[["base", "new"]], 0.25)
    shift = float(np.clip(_SHIFT_SHARE * quartile, _TIMER_NOISE, _LARGEST_TIME_SHIFT))
    typical = max(shifted_geometric_mean(times["base"], shift), _AT_REST)
    allowed_seconds = max(threshold * typical, _TIMER_NOISE)
    margin = math.log1p(allowed_seconds / (typical + shift))
    return Series(contender, check, _logarithms(times, shift), margin, shift / typical)


def _logarithms(work: pd.DataFrame, shift: float) -> pd.DataFrame:
    return work.assign(base=np.log(work["base"] + shift), new=np.log(work["new"] + shift))


def outcome_series(pairs: pd.DataFrame, *, across_cpus: bool) -> Iterator[Series]:
    """Only where a figure has moved, so that one at rest takes no share of the false alarms."""
    if not across_cpus:  # what happens by a time limit is a timing in disguise
        timed = (pairs["status"] == "time_limit") | (pairs["status_base"] == "time_limit")
        pairs = pairs[~timed | (pairs["cpu"] == pairs["cpu_base"])]
    unsolved_base = 1 - pairs["solved_base"].astype(float)
    unsolved_new = 1 - pairs["solved"].astype(float)
    figures = {
        "solved": _values(pairs, unsolved_base, unsolved_new),
        "final gap": _values(pairs, pairs["gap_base"], pairs["gap"]),
        "solution": _solution_gaps(pairs),
    }
    for check, values in figures.items():
        rises = values["new"] - values["base"]
        mean_rises = rises.groupby([values["contender"], values["instance"]]).transform("mean")
        for contender, moved in values[mean_rises.abs() > _AT_REST].groupby("contender"):
            yield Series(str(contender), check, moved, _OUTCOME_MARGIN)


def _solution_gaps(pairs: pd.DataFrame) -> pd.DataFrame:
    """Without a bound, only these show that a contender has got worse."""
    both_solved = (pairs["solved"] & pairs["solved_base"]).astype(bool)
    same_file = pairs["instance_digest"] == pairs["instance_digest_base"]
    pairs = pairs[~both_solved & same_file]
    runs = pairs.to_dict("records")
    base = [_solution_gap(run, "_base") for run in runs]
    new = [_solution_gap(run, "") for run in runs]
    return _values(pairs, base, new)


def _solution_gap(run: Pair, side: str) -> float:
    """To the best that either folder knows."""
    known = [value for value in (run["best_known"], run["best_known_base"]) if pd.notna(value)]
    best_of = min if run["maximize"] is False else max
    objective = run[f"objective{side}"] if run[f"verified{side}"] else None
    return gap(objective, best_of(known, default=None), shared_floor(run))


def _values(pairs: pd.DataFrame, base: object, new: object) -> pd.DataFrame:
    return pd.DataFrame(
        {"contender": pairs["contender"], "instance": pairs["instance"], "base": base, "new": new}
    )
