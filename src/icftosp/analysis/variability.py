"""How much a shuffle of a model's rows and columns moves each contender."""

import pandas as pd

from icftosp.analysis.counts import UNRECORDED, counted_methods


def variability(runs: pd.DataFrame) -> pd.DataFrame:
    """By contender: the median and the largest factor between shuffles, in time and iterations."""
    iterations = runs["iterations"].astype(float).mask(without_one_method(runs))
    figures = pd.DataFrame({"time": runs["charged_time"], "iterations": iterations + 1})
    groups = figures.groupby(_shuffles_of_one_model(runs))
    factors = groups.max() / groups.min()
    shuffled = factors.where(groups.count() > 1).dropna(how="all")
    return shuffled.groupby("contender").agg(["median", "max"])


def without_one_method(runs: pd.DataFrame) -> "pd.Series[bool]":
    """For each run, whether its shuffles' iterations are not all known to count one method."""
    methods = counted_methods(runs)
    distinct = methods.groupby(_shuffles_of_one_model(runs)).transform("nunique")
    return (distinct > 1) | (methods == UNRECORDED)


def _shuffles_of_one_model(runs: pd.DataFrame) -> list["pd.Series[str]"]:
    return [runs["contender"], runs["instance"], runs["seed"]]
