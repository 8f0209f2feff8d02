"""What one setting does to a contender that is otherwise the same, such as a second thread."""

from collections.abc import Iterator

import pandas as pd

from icftosp.analysis.measures import Scale
from icftosp.analysis.ranking import Ranking, timed_runs
from icftosp.analysis.significance import Contrast, Pair, contrasts
from icftosp.analysis.table import milp_runs
from icftosp.analysis.traits import TRAITS
from icftosp.results.record import Conventions


def setting_effects(
    table: pd.DataFrame, column: str, base: object, scale: Scale, conventions: Conventions
) -> list[Contrast]:
    """Each contender as a, against its like with the `base` value in this column as b."""
    runs = timed_runs(milp_runs(table))
    pairs = list(_pairs(runs, column, base, scale, conventions))
    return contrasts(pairs, scale, conventions.significance)


def strategy_effects(table: pd.DataFrame, scale: Scale, conventions: Conventions) -> list[Contrast]:
    """Each is the paper's strategy against the default."""
    both = table[table["strategy"].isin(["paper", "default"])]
    return setting_effects(both, "strategy", "default", scale, conventions)


def _pairs(
    runs: pd.DataFrame, column: str, base: object, scale: Scale, conventions: Conventions
) -> Iterator[Pair]:
    others = [name for name, trait in TRAITS.items() if column not in (name, *trait.within)]
    for _, alike in runs.groupby(others, dropna=False):
        bases = alike.loc[alike[column] == base, "contender"].unique()
        if len(bases) != 1:
            continue
        values = Ranking(alike, conventions).values(scale)
        for contender in alike.sort_values(column)["contender"].unique():
            if contender == bases[0]:
                continue
            shared = values[[contender, bases[0]]].dropna()
            if len(shared):
                yield contender, bases[0], shared[contender].to_numpy(), shared[bases[0]].to_numpy()
