"""Each contender's figures over a row of result folders, and the real steps among them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from icftosp.analysis.counts import UNRECORDED
from icftosp.analysis.gate import Finding, Rules, exact_findings
from icftosp.analysis.measures import shifted_geometric_mean
from icftosp.analysis.pairing import aligned_tables, paired_runs
from icftosp.analysis.ranking import joined_names
from icftosp.analysis.table import lacks_bound
from icftosp.analysis.trends import (
    Measure,
    Series,
    outcome_series,
    sound_pairs,
    trends,
    work_series,
)
from icftosp.errors import InputError
from icftosp.results.folder import Results
from icftosp.results.record import Conventions

FIGURES = ("time", "work", "gap", "lp_bound")
_FIGURE_OF_CHECK = {
    "time": "time",
    "work": "work",
    "final gap": "gap",
    "answers": "gap",
    "solved": "gap",
    "LP bound": "lp_bound",
    "optimum": "lp_bound",
}
Steps = dict[tuple[int, str, str], str]
"""What happened, by the later folder's position, the contender and the figure."""


def history(folders: Sequence[Results], measure: Measure, conventions: Conventions) -> pd.DataFrame:
    """A row for each folder and contender, over the instances that it ran in all its folders."""
    tables = aligned_tables(folders)
    runs = _runs_on_common_instances(tables)
    if runs.empty:
        raise InputError("the folders share no instance, so there is no trend to show")
    if measure != "iterations":
        runs = runs.assign(method=None)  # no other measure depends on the LP method
    steps = _steps(tables, measure)
    new_methods = set(_new_methods(runs))
    rows = []
    for (position, name), own in runs.groupby(["position", "contender"]):
        assert isinstance(position, int)
        contender = str(name)
        folder = folders[position - 1].folder.root.absolute().name
        row = {"position": position, "folder": folder, **_figures(own, measure, conventions)}
        for figure in FIGURES:
            row[f"{figure}_step"] = steps.get((position, contender, figure), "")
        row["algorithm"] = joined_names(own["method"].dropna())
        row["new_algorithm"] = (position, contender) in new_methods
        row["lacks_bound"] = bool(lacks_bound(own).any())
        rows.append(row)
    return pd.DataFrame(rows).astype({"work": float})


def _runs_on_common_instances(tables: list[pd.DataFrame]) -> pd.DataFrame:
    runs = pd.concat(tables, ignore_index=True)
    runs = runs[runs["charged_time"].notna()]
    with_instance = runs.groupby(["contender", "instance"])["position"].transform("nunique")
    with_contender = runs.groupby("contender")["position"].transform("nunique")
    return runs[with_instance == with_contender]


def _figures(runs: pd.DataFrame, measure: Measure, conventions: Conventions) -> dict[str, Any]:
    """Of one contender in one folder."""
    counts = runs.loc[runs["method"] != UNRECORDED, measure].dropna()
    first = runs.iloc[0]
    return {
        "commit": joined_names(runs["commit"].dropna()),
        "finished": runs["finished"].max(),
        "cpu": joined_names(runs["cpu"]),
        "contender": first["contender"],
        "label": first["label"],
        "solver": first["solver"],
        "target": first["target"],
        "version": joined_names(runs["version"]),
        "instances": runs["instance"].nunique(),
        "runs": len(runs),
        "solved": int(runs["solved"].sum()),
        "time": shifted_geometric_mean(runs["charged_time"], conventions.time_shift),
        "work": shifted_geometric_mean(counts, 1) if len(counts) else None,
        "gap": runs["gap"].mean(),
        "lp_bound": runs["lp_bound"].mean(),
    }


def _new_methods(runs: pd.DataFrame) -> Iterator[tuple[int, str]]:
    """Each position and contender at which some instance's LP method is not what it last was."""
    counted = runs.dropna(subset="method")
    methods = counted.groupby(["contender", "instance", "position"])["method"].agg(joined_names)
    before = methods.groupby(["contender", "instance"]).shift()
    for contender, _, position in methods[before.notna() & (before != methods)].index:
        yield position, contender


def _steps(tables: list[pd.DataFrame], measure: Measure) -> Steps:
    """All steps of the whole history share one false-alarm rate, as the tests of one gate do."""
    steps: Steps = defaultdict(str)
    positions: list[int] = []
    tests: list[Series] = []
    earlier = tables[0]
    for position, later in enumerate(tables[1:], 2):
        runs = paired_runs(earlier, later)
        for series in _series(sound_pairs(runs), measure):
            positions.append(position)
            tests.append(series)
        for finding in exact_findings(runs[runs["in_base"] & runs["in_new"]], same_sizes=False):
            if finding.kind != "note" and finding.check in _FIGURE_OF_CHECK:
                key = (position, finding.contender, _FIGURE_OF_CHECK[finding.check])
                steps[key] = _with_finding(steps[key], finding)
        # A contender that this folder lacks is compared with its last appearance when it is back.
        absent = earlier[~earlier["contender"].isin(later["contender"])]
        earlier = pd.concat([later, absent], ignore_index=True)

    # A step may go either way, so each side gets half.
    tested = trends(tests, Rules().false_alarms / 2)
    for position, trend in zip(positions, tested, strict=True):
        if trend.direction:
            key = (position, trend.series.contender, _FIGURE_OF_CHECK[trend.series.check])
            steps[key] = "worse" if trend.direction > 0 else "better"
    return steps


def _series(pairs: pd.DataFrame, measure: Measure) -> Iterator[Series]:
    threshold = Rules().threshold
    yield from work_series(pairs, measure, threshold)
    on_one_cpu = pairs[pairs["cpu"] == pairs["cpu_base"]]
    yield from work_series(on_one_cpu, "time", threshold, "time")
    for series in outcome_series(pairs, across_cpus=False):
        if series.check == "final gap":
            yield series


def _with_finding(step: str, finding: Finding) -> str:
    if finding.check == "optimum" or step == "new optimum":
        return "new optimum"
    word = "worse" if finding.kind == "regression" else "better"
    return word if step in ("", word) else "mixed"
