"""Each contender's figures over a row of result folders, and the steps among them that the gate's tests find real."""

from collections import defaultdict
from collections.abc import Sequence

import pandas as pd

from icftosp.analysis.gate import Rules, exact_findings
from icftosp.analysis.measures import shifted_geometric_mean
from icftosp.analysis.pairing import aligned_tables, paired_runs
from icftosp.analysis.ranking import joined_names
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
    "time": "time", "work": "work", "final gap": "gap", "answers": "gap", "solved": "gap", "LP bound": "lp_bound",
    "optimum": "lp_bound",
}  # fmt: skip
Steps = dict[tuple[int, str, str], str]
"""What happened, by the later folder's position, the contender and the figure."""


def history(folders: Sequence[Results], measure: Measure, conventions: Conventions) -> pd.DataFrame:
    """A row for each folder and contender. Its means cover the instances that the contender ran in all its folders."""
    tables = aligned_tables(folders)
    runs = pd.concat(
        [table.assign(position=position) for position, table in enumerate(tables, 1)],
        ignore_index=True,
    )
    runs = runs[runs["charged_time"].notna()]
    folders_with_instance = runs.groupby(["contender", "instance"])["position"].transform("nunique")
    runs = runs[folders_with_instance == runs.groupby("contender")["position"].transform("nunique")]
    if runs.empty:
        raise InputError("the folders share no instance, so there is no trend to show")
    steps = _steps(tables, measure)
    rows = []
    for (position, contender), own in runs.groupby(["position", "contender"]):
        assert isinstance(position, int)
        counts = own[measure].dropna()
        row = {
            "position": position,
            "folder": folders[position - 1].folder.root.absolute().name,
            "commit": joined_names(own["commit"].dropna()),
            "finished": own["finished"].max(),
            "cpu": joined_names(own["cpu"]),
            "contender": contender,
            "label": own["label"].iloc[0],
            "solver": own["solver"].iloc[0],
            "target": own["target"].iloc[0],
            "version": joined_names(own["version"]),
            "instances": own["instance"].nunique(),
            "runs": len(own),
            "solved": int(own["solved"].sum()),
            "time": shifted_geometric_mean(own["charged_time"], conventions.time_shift),
            "work": shifted_geometric_mean(counts, 1) if len(counts) else None,
            "gap": own["gap"].mean(),
            "lp_bound": own["lp_bound"].mean(),
        }
        rows.append(
            row
            | {f"{name}_step": steps.get((position, str(contender), name), "") for name in FIGURES}
        )
    return pd.DataFrame(rows).astype({"work": float})


def _steps(tables: list[pd.DataFrame], measure: Measure) -> Steps:
    """All steps of the whole history share one false-alarm rate, as the tests of one gate do."""
    rules = Rules()
    steps: Steps = defaultdict(str)
    tests: list[tuple[int, Series]] = []
    earlier = tables[0]
    for position, later in enumerate(tables[1:], 2):
        runs = paired_runs(earlier, later)
        # A contender that this folder lacks is compared with its last appearance when it comes back.
        earlier = pd.concat(
            [later, earlier[~earlier["contender"].isin(later["contender"])]], ignore_index=True
        )
        pairs = sound_pairs(runs)
        series = [
            *work_series(pairs, measure, rules.threshold),
            *work_series(pairs[pairs["cpu"] == pairs["cpu_base"]], "time", rules.threshold, "time"),
            *(one for one in outcome_series(pairs, across_cpus=False) if one.check == "final gap"),
        ]
        tests += [(position, one) for one in series]
        for finding in exact_findings(runs[runs["in_base"] & runs["in_new"]], same_sizes=False):
            if finding.kind != "note" and finding.check in _FIGURE_OF_CHECK:
                word = "worse" if finding.kind == "regression" else "better"
                key = position, finding.contender, _FIGURE_OF_CHECK[finding.check]
                steps[key] = (
                    "new optimum" if finding.check == "optimum" else _joined(steps[key], word)
                )
    # A step may go either way, so each side gets half.
    for (position, _), trend in zip(
        tests, trends([one for _, one in tests], rules.false_alarms / 2), strict=True
    ):
        if trend.direction:
            key = position, trend.series.contender, _FIGURE_OF_CHECK[trend.series.check]
            steps[key] = "worse" if trend.direction > 0 else "better"
    return steps


def _joined(earlier: str, word: str) -> str:
    if earlier == "new optimum":
        return earlier
    return "mixed" if earlier and earlier != word else word
