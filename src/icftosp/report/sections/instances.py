"""The table that every paper has: instances down, contenders across, the best in bold."""

import numpy as np
import pandas as pd

from icftosp.analysis.measures import PRIMAL_GAP
from icftosp.analysis.ranking import Ranking, timed_runs
from icftosp.report.data import ReportData
from icftosp.report.document import Section, Table
from icftosp.report.wording import UNKNOWN, percent, rounded

_MOST_ROWS, _MOST_UNFOLDED = 500, 40


def instance_section(data: ReportData) -> Section:
    if not data.rankings:
        return Section("instances", "Instances")
    # Unlike a ranking, the table has room for instances that only some contenders ran.
    everything = Ranking(timed_runs(data.runs), data.conventions)
    contenders = list(
        dict.fromkeys(name for ranking in data.rankings for name in ranking.contenders)
    )
    return Section(
        "instances",
        "Instances",
        [_table(everything, contenders, data.rankings[0].scales[0].name == "time")],
    )


def _table(ranking: Ranking, contenders: list[str], on_time: bool) -> Table:
    cells, scores = _times(ranking) if on_time else _objectives(ranking)
    cells = cells.where(ranking.solved.notna(), "")
    instances = list(dict.fromkeys(ranking.runs["instance"]))
    cells, scores = (frame.loc[instances[:_MOST_ROWS], contenders] for frame in (cells, scores))
    best = scores.le(scores.min(axis=1) + 1e-9, axis=0) & (len(contenders) > 1)
    notes = ["The best of each row is bold."] if best.any(axis=None) else []
    if ranking.runs.duplicated(["instance", "contender"]).any():
        notes.append("Each figure is a mean over the seeds and shuffles.")
    if on_time and (ranking.solved < 1).any(axis=None):
        notes.append("Where a run stayed unsolved, the final gap stands in brackets instead.")
    if not on_time and (ranking.solved == 1).any(axis=None):
        notes.append("A star marks what every run solved.")
    if (cells == UNKNOWN).any(axis=None):
        notes.append("A dash means that some run has no checked solution.")
    if (cells == "").any(axis=None):
        notes.append("A cell is empty where the contender did not run.")
    if len(instances) > _MOST_ROWS:
        notes.append(
            f"These are the first {_MOST_ROWS} of {len(instances):,} instances; results.csv has them all."
        )
    return Table(
        "instances",
        "Time on each instance (s)" if on_time else "Objective on each instance",
        ["Instance", *contenders],
        [[name, *row] for name, row in zip(cells.index, cells.to_numpy().tolist(), strict=True)],
        note=" ".join(notes),
        detail=len(cells) > _MOST_UNFOLDED,
        bold=frozenset((int(row), int(column) + 1) for row, column in np.argwhere(best.to_numpy())),
    )


def _times(ranking: Ranking) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The text of each cell, and a score of which the least is best."""
    solved = ranking.solved == 1
    gaps = ranking.gaps.map(lambda gap: f"({percent(gap)})")
    # Any proof beats any gap, and having nothing is never best.
    open_scores = (ranking.gaps + np.nanmax(ranking.times) + 1).where(ranking.gaps < 1)
    return ranking.times.map(rounded).where(solved, gaps), ranking.times.where(solved, open_scores)


def _objectives(ranking: Ranking) -> tuple[pd.DataFrame, pd.DataFrame]:
    runs, solved = ranking.runs, ranking.solved == 1
    checked = ranking.by_instance(runs["verified"].astype(float)) == 1
    texts = (
        ranking.by_instance(runs["objective"])
        .map(lambda value: f"{value:,.7g}")
        .where(checked, UNKNOWN)
    )
    texts = texts.where(checked | ~solved, "no optimum")
    return texts.where(~solved, "*" + texts), ranking.values(PRIMAL_GAP).where(checked)
