"""Tells the runs that a race left out on purpose from those that went missing."""

import pandas as pd

from icftosp.analysis.race import judge_race
from icftosp.analysis.table import run_table
from icftosp.results.folder import Results


def spared_pairs(pairs: pd.DataFrame, new: Results) -> "pd.Series[bool]":
    """Of `paired_runs`, those whose new side is lacking because a finished race did not need it."""
    plan = new.race
    if plan is None or not new.missing_runs:
        return pd.Series(False, index=pairs.index)
    ending = judge_race(plan, run_table(new), new.conventions).ending
    instances = [
        one for manifest in new.manifests if manifest.race is plan for one in manifest.instances
    ]
    by_name = pairs["instance"].isin([instance.name for instance in instances])
    by_content = pairs["instance_digest_base"].isin([instance.digest for instance in instances])
    took_part = pairs["contender"].isin(pairs.loc[pairs["in_new"], "contender"])
    is_over = ending not in ("unfinished", "no race")
    return ~pairs["in_new"] & (by_name | by_content) & took_part & is_over
