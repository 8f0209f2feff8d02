"""Whether the paper's strategy helped, wherever it ran beside the same contender's default."""

from dataclasses import dataclass

import pandas as pd

from icftosp.analysis.labels import IDENTITY
from icftosp.analysis.ranking import Ranking, timed_runs
from icftosp.analysis.significance import Contrast, contrasts
from icftosp.results.record import Conventions


@dataclass(frozen=True)
class StrategyEffect:
    ranking: Ranking
    contrast: Contrast
    """The paper's strategy over the default."""


def strategy_effects(table: pd.DataFrame, conventions: Conventions) -> list[StrategyEffect]:
    ran = timed_runs(table[table["strategy"].isin(["paper", "default"])])
    others = [column for column in IDENTITY if not column.startswith("strategy")]
    duels, pairs = [], []
    for _, runs in ran.groupby(others, dropna=False):
        runs = runs[runs.groupby("instance")["strategy"].transform("nunique") == 2]
        if runs["contender"].nunique() != 2:
            continue
        names = runs.groupby("strategy")["contender"].first()
        ranking = Ranking(runs, conventions)
        duels.append(ranking)
        paper, default = names["paper"], names["default"]
        pairs.append((paper, default, ranking.log_times[paper].to_numpy(), ranking.log_times[default].to_numpy()))
    return list(map(StrategyEffect, duels, contrasts(pairs, conventions.time_shift, conventions.significance)))
