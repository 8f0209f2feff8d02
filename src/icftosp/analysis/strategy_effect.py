"""Whether the paper's strategy helped, wherever it ran beside the same contender's default."""

import pandas as pd

from icftosp.analysis.labels import IDENTITY
from icftosp.analysis.measures import Scale
from icftosp.analysis.ranking import Ranking, timed_runs
from icftosp.analysis.significance import Contrast, contrasts
from icftosp.results.record import Conventions


def strategy_effects(table: pd.DataFrame, scale: Scale, conventions: Conventions) -> list[Contrast]:
    """Each is the paper's strategy against the default."""
    ran = timed_runs(table[table["strategy"].isin(["paper", "default"])])
    others = [column for column in IDENTITY if not column.startswith("strategy")]
    pairs = []
    for _, runs in ran.groupby(others, dropna=False):
        runs = runs[runs.groupby("instance")["strategy"].transform("nunique") == 2]
        if runs["contender"].nunique() != 2:
            continue
        names = runs.groupby("strategy")["contender"].first()
        paper, default, values = (
            names["paper"],
            names["default"],
            Ranking(runs, conventions).values(scale),
        )
        pairs.append((paper, default, values[paper].to_numpy(), values[default].to_numpy()))
    return contrasts(pairs, scale, conventions.significance)
