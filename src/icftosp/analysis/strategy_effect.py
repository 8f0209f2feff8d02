"""Whether the paper's strategy helped, wherever it ran beside the same contender's default."""

import pandas as pd

from icftosp.analysis.measures import Scale
from icftosp.analysis.ranking import Ranking, timed_runs
from icftosp.analysis.significance import Contrast, contrasts
from icftosp.analysis.traits import TRAITS
from icftosp.results.record import Conventions


def strategy_effects(table: pd.DataFrame, scale: Scale, conventions: Conventions) -> list[Contrast]:
    """Each is the paper's strategy against the default."""
    ran = timed_runs(table[table["strategy"].isin(["paper", "default"])])
    all_else = [column for column in TRAITS if column not in ("strategy", "strategy_params")]
    pairs = []
    for _, alike in ran.groupby(all_else, dropna=False):
        runs = alike[alike.groupby("instance")["strategy"].transform("nunique") == 2]
        if runs["contender"].nunique() != 2:
            continue
        names = runs.groupby("strategy")["contender"].first()
        paper = names["paper"]
        default = names["default"]
        values = Ranking(runs, conventions).values(scale)
        pairs.append((paper, default, values[paper].to_numpy(), values[default].to_numpy()))
    return contrasts(pairs, scale, conventions.significance)
