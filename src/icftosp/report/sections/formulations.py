"""Each formulation's size and LP bound, how far it reaches, and where it loses profit."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from icftosp.analysis.measures import gap, shifted_geometric_mean
from icftosp.analysis.table import milp_runs
from icftosp.report.data import ReportData
from icftosp.report.document import Section, Table
from icftosp.report.wording import UNKNOWN, mean_objective, percent, precise, rounded, whole
from icftosp.results.record import MPS_FORMULATION

_MOST_LOSSES = 20


def formulation_section(data: ReportData) -> Section:
    runs = data.runs
    models = runs.dropna(subset="model_digest")
    models = models.drop_duplicates(["instance", "formulation", "revision"])
    if models.empty:
        return Section("formulations", "Formulations")
    return Section(
        "formulations",
        "Formulations",
        [_sizes(models, data), *_reach(data.shared_runs), *_losses(runs)],
    )


def _names(runs: pd.DataFrame) -> "pd.Series[str]":
    revised = runs["formulation"] + " revision " + runs["revision"].astype(str)
    return runs["formulation"].where(runs["revision"] == 1, revised)


def _times(data: ReportData) -> "pd.Series[float]":
    """By formulation, over the solvers and instances of the main ranking that ran every one."""
    if not data.rankings:
        return pd.Series(dtype=float)
    runs = milp_runs(data.rankings[0].runs)
    runs = runs.assign(name=_names(runs))
    tried = runs.groupby(["solver", "strategy"])["name"].transform("nunique")
    times = runs[tried == runs["name"].nunique()].groupby("name")["charged_time"]
    return times.agg(shifted_geometric_mean, data.conventions.time_shift)


def _sizes(models: pd.DataFrame, data: ReportData) -> Table:
    models = models.assign(name=_names(models), lp_gap=_lp_gaps(models))
    times = _times(data)
    # Means over different instances would not compare.
    builds = models.groupby("instance")["name"].transform("size")
    common = models[(builds == builds.max()) | (models["formulation"] == MPS_FORMULATION)]
    gapless = common.loc[common["lp_gap"].isna(), "instance"]
    rows = []
    for name, own in common.groupby("name"):
        sizes = [whole(own[size].mean()) for size in ("rows", "columns", "nonzeros")]
        milliseconds = rounded(1000 * own["build_time"].mean())
        bounded = own[~own["instance"].isin(gapless)]
        bound = mean_objective(bounded["lp_bound"].mean())
        lp_gap = percent(bounded["lp_gap"].mean())
        time = rounded(times.get(name))
        rows.append([str(name), whole(len(own)), *sizes, milliseconds, bound, lp_gap, time])
    headers = ["Formulation", "Instances", "Rows", "Columns", "Non-zeros", "Build (ms)"]
    headers += ["LP bound", "LP gap", "Time (s)"]
    note = (
        "Means over the instances built in every formulation. The LP gap lies between the "
        "relaxation's bound and the best known objective, on the instances where both are known "
        "for all. The time is a shifted geometric mean over the ranked runs of all solvers."
    )
    if common["orders"].isna().any():
        note += (
            " Sizes are those of the file that the solvers get, where a constant in the objective "
            "is a column. For a model file, the build is the time to read and rewrite it."
        )
    return Table("formulations", "Size and LP bound", headers, rows, note=note)


def _lp_gaps(models: pd.DataFrame) -> list[float]:
    figures = models[["best_known", "lp_bound", "objective_floor"]].to_numpy()
    return [np.nan if np.isnan(row).any() else gap(*row) for row in figures]


def _reach(runs: pd.DataFrame) -> Iterator[Table]:
    if runs["orders"].nunique() < 2 or runs["solved"].all() or not runs["solved"].any():
        return
    rows = []
    for name, own in runs.groupby("contender"):
        share = own.groupby("orders")["solved"].mean()
        largest = share.index[share > 0].max()
        all_up_to = share.index[(share == 1).cummin()].max()
        time = own.loc[own["solved"] & (own["orders"] == largest), "time"].mean()
        rows.append([str(name), whole(largest), rounded(time), whole(all_up_to)])
    headers = ["Contender", "Largest proved (orders)", "Mean time there (s)", "All proved up to"]
    yield Table("reach", "The largest instance proved within the limits", headers, rows)


def _losses(runs: pd.DataFrame) -> Iterator[Table]:
    narrow = runs.dropna(subset="narrowing").sort_values("lost_profit", ascending=False)
    narrow = narrow.drop_duplicates(["instance", "formulation"])
    if narrow.empty:
        return
    rows = []
    for run in narrow.head(_MOST_LOSSES).to_dict("records"):
        profits = [precise(run["best_known"]), precise(run["lost_profit"])]
        rows.append([run["instance"], run["formulation"], run["narrowing"], *profits])
    title = "Where a formulation is narrower than the problem"
    headers = ["Instance", "Formulation", "Why", "Best known", "Profit lost"]
    note = (
        f"{len(narrow)} in all, the largest losses first. {UNKNOWN} means that no run settled the "
        "loss."
    )
    yield Table("lost-profit", title, headers, rows, text_columns=3, note=note)
