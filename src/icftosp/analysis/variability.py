"""How much a shuffle of a model's rows and columns moves each contender."""

import pandas as pd


def variability(runs: pd.DataFrame) -> pd.DataFrame:
    """By contender: the median and the largest factor between two shuffles, in time and then in iterations."""
    figures = pd.DataFrame(
        {"time": runs["charged_time"], "iterations": runs["iterations"].astype(float) + 1}
    )
    groups = figures.groupby([runs["contender"], runs["instance"], runs["seed"]])
    factors = (groups.max() / groups.min())[groups.size() > 1]
    return factors.groupby("contender").agg(["median", "max"])
