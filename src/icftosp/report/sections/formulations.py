"""Each formulation's size and LP bound, how far it reaches, and where it loses profit."""

from collections.abc import Iterator

import pandas as pd

from icftosp.report.data import ReportData
from icftosp.report.document import Section, Table
from icftosp.report.wording import UNKNOWN, percent, precise, rounded, whole
from icftosp.results.record import MPS_FORMULATION

_MOST_LOSSES = 20


def formulation_section(data: ReportData) -> Section:
    runs = data.runs
    models = runs[runs["model_digest"].notna()].drop_duplicates(
        ["instance", "formulation", "revision"]
    )
    blocks = [*_sizes(models), *_reach(runs), *_losses(runs)] if len(models) else []
    return Section("formulations", "Formulations", list(blocks))


def _sizes(models: pd.DataFrame) -> Iterator[Table]:
    models = models.assign(
        name=models["formulation"].where(
            models["revision"] == 1,
            models["formulation"] + " revision " + models["revision"].astype(str),
        ),
        lp_gap=(models["lp_bound"] - models["best_known"]).abs()
        / models[["lp_bound", "best_known"]].abs().max(axis=1),
    )
    # Means over different instances would not compare.
    builds = models.groupby("instance")["name"].transform("size")
    common = models[(builds == builds.max()) | (models["formulation"] == MPS_FORMULATION)]
    gapless = common.loc[common["lp_gap"].isna(), "instance"]
    rows = [
        [
            str(name),
            whole(len(group)),
            *(whole(group[size].mean()) for size in ("rows", "columns", "nonzeros")),
            rounded(1000 * group["build_time"].mean()),
            rounded(group.loc[~group["instance"].isin(gapless), "lp_bound"].mean()),
            percent(group.loc[~group["instance"].isin(gapless), "lp_gap"].mean()),
        ]
        for name, group in common.groupby("name")
    ]
    headers = [
        "Formulation",
        "Instances",
        "Rows",
        "Columns",
        "Non-zeros",
        "Build (ms)",
        "LP bound",
        "LP gap",
    ]
    note = (
        "Means over the instances built in every formulation. The LP gap lies between the relaxation's bound and the "
        "best known objective, on the instances where both are known for all."
    )
    yield Table("formulations", "Size and LP bound", headers, rows, note=note)


def _reach(runs: pd.DataFrame) -> Iterator[Table]:
    if runs["orders"].nunique() < 2 or runs["solved"].all() or not runs["solved"].any():
        return
    rows = []
    for name, own in runs.groupby("contender"):
        share = own.groupby("orders")["solved"].mean()
        sizes = share.index[share > 0].max(), share.index[(share == 1).cummin()].max()
        time = own.loc[own["solved"] & (own["orders"] == sizes[0]), "time"].mean()
        rows.append([str(name), whole(sizes[0]), rounded(time), whole(sizes[1])])
    headers = ["Contender", "Largest proved (orders)", "Mean time there (s)", "All proved up to"]
    yield Table("reach", "The largest instance proved within the limits", headers, rows)


def _losses(runs: pd.DataFrame) -> Iterator[Table]:
    narrow = runs[runs["narrowing"].notna()].sort_values("lost_profit", ascending=False)
    narrow = narrow.drop_duplicates(["instance", "formulation"])
    if narrow.empty:
        return
    rows = [
        [
            run["instance"],
            run["formulation"],
            run["narrowing"],
            precise(run["best_known"]),
            precise(run["lost_profit"]),
        ]
        for run in narrow.head(_MOST_LOSSES).to_dict("records")
    ]
    note = f"{len(narrow)} in all, the largest losses first. {UNKNOWN} means that no run settled the loss."
    headers = ["Instance", "Formulation", "Why", "Best known", "Profit lost"]
    yield Table(
        "lost-profit", "Where a formulation is narrower than the problem", headers, rows, 3, note
    )
