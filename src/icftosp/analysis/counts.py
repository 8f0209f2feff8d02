"""Which LP method a run's iterations count. Counts of different methods do not compare."""

import pandas as pd

UNRECORDED = "unrecorded"
"""The method of a figure that may be no count at all. It compares with nothing."""
# The native parameters that chose a barrier or first-order method before methods were recorded.
_OTHER_THAN_SIMPLEX = r'(?i)(?:^| )(?:solver="(?:ip|pdlp|hip)|method=[26]\b|lpmethod=4\b)'


def counted_methods(runs: pd.DataFrame) -> "pd.Series[str]":
    """For each run its method, or nothing if it has neither a method nor a count.

    A record that names no method counts simplex iterations. But on a user's model, which may be a
    pure LP, such a record holds 0 or some other counter if another method ran. That figure is
    believed only if the same settings are known to use the simplex method on that model.
    """
    unnamed = runs["algorithm"].isna() & runs["iterations"].notna()
    is_zero = runs["iterations"].eq(0).fillna(False).astype(bool)
    chose_another = runs["params"].astype(str).str.contains(_OTHER_THAN_SIMPLEX)
    doubtful = unnamed & runs["orders"].isna() & (is_zero | chose_another)
    methods = runs["algorithm"].astype(object).mask(unnamed, "simplex")

    surely_simplex = (methods == "simplex") & ~doubtful
    same_settings = [runs["instance"], runs["solver"], runs["params"]]
    vouched_for = surely_simplex.groupby(same_settings).transform("any")
    return methods.mask(doubtful & ~vouched_for, UNRECORDED)


def methods_differ(pairs: pd.DataFrame, measure: str) -> "pd.Series[bool]":
    """For each pair of runs, whether their methods rule out comparing them on this measure."""
    if measure != "iterations":
        return pd.Series(False, index=pairs.index)
    base = pairs["method_base"]
    new = pairs["method"]
    both_known = base.notna() & new.notna()
    return (base == UNRECORDED) | (both_known & (base != new))
