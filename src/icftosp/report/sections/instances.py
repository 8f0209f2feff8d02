"""The table that every paper has: instances down, contenders across, the best in bold."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from icftosp.analysis.measures import PRIMAL_GAP
from icftosp.analysis.ranking import Ranking, timed_runs
from icftosp.analysis.table import lacks_bound
from icftosp.report.data import ReportData
from icftosp.report.document import Section, Table
from icftosp.report.wording import NO_BOUND, UNKNOWN, percent, rounded

_MOST_ROWS = 500
_MOST_UNFOLDED = 40
_TIE = 1e-9


def instance_section(data: ReportData) -> Section:
    if not data.rankings:
        return Section("instances", "Instances")
    # Unlike a ranking, the table has room for instances that only some contenders ran.
    everything = Ranking(timed_runs(data.runs), data.conventions)
    contenders = [name for name in data.summary["label"] if name in everything.solved]
    table = _table(everything, contenders, data.rankings[0].on_time)
    return Section("instances", "Instances", [table])


def _table(ranking: Ranking, contenders: list[str], on_time: bool) -> Table:
    cells, scores = _times(ranking) if on_time else _objectives(ranking)
    instances = list(ranking.runs["instance"].unique()[:_MOST_ROWS])
    cells = cells.where(ranking.solved.notna(), "").loc[instances, contenders]
    scores = scores.loc[instances, contenders]
    is_best = scores.le(scores.min(axis=1) + _TIE, axis=0) & (len(contenders) > 1)
    bold = {(row, column + 1) for row, column in np.argwhere(is_best.to_numpy()).tolist()}
    notes = ["The best of each row is bold."] if bold else []
    notes += _notes(ranking, cells, on_time)
    return Table(
        "instances",
        "Time on each instance (s)" if on_time else "Objective on each instance",
        ["Instance", *contenders],
        [[name, *row] for name, row in zip(instances, cells.to_numpy().tolist(), strict=True)],
        note=" ".join(notes),
        detail=len(cells) > _MOST_UNFOLDED,
        bold=frozenset(bold),
    )


def _notes(ranking: Ranking, cells: pd.DataFrame, on_time: bool) -> Iterator[str]:
    if ranking.runs.duplicated(["instance", "contender"]).any():
        yield "Each figure is a mean over the seeds and shuffles."
    if on_time and (ranking.solved < 1).any(axis=None):
        yield "Where a run stayed unsolved, the final gap stands in brackets instead."
    if not on_time and (ranking.solved == 1).any(axis=None):
        yield "A star marks what every run solved."
    if (cells == UNKNOWN).any(axis=None):
        yield "A dash means that some run has no checked solution."
    if (cells == "").any(axis=None):
        yield "A cell is empty where the contender did not run."
    total = len(ranking.solved)
    if total > _MOST_ROWS:
        yield f"These are the first {_MOST_ROWS} of {total:,} instances; results.csv has them all."


def _times(ranking: Ranking) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The text of each cell, and a score of which the least is best."""
    solved = ranking.solved == 1
    boundless = ranking.by_instance(lacks_bound(ranking.runs).astype(float)) == 1
    gaps = ranking.gaps.map(lambda gap: f"({percent(gap)})").mask(boundless, f"({NO_BOUND})")
    texts = ranking.times.map(rounded).where(solved, gaps)
    # Any proof beats any gap, and having nothing is never best.
    open_scores = (ranking.gaps + np.nanmax(ranking.times) + 1).where(ranking.gaps < 1)
    return texts, ranking.times.where(solved, open_scores)


def _objectives(ranking: Ranking) -> tuple[pd.DataFrame, pd.DataFrame]:
    solved = ranking.solved == 1
    checked = ranking.by_instance(ranking.runs["verified"].astype(float)) == 1
    objectives = ranking.by_instance(ranking.runs["objective"])
    texts = objectives.map(lambda value: f"{value:,.7g}").where(checked, UNKNOWN)
    texts = texts.mask(solved & ~checked, "no optimum")
    texts = texts.mask(solved, "*" + texts)
    return texts, ranking.values(PRIMAL_GAP).where(checked)
