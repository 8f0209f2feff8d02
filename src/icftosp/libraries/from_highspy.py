"""The model in a `Highs` of highspy."""

from itertools import pairwise, zip_longest
from typing import Any

from highspy import HighsVarType, ObjSense

from icftosp.libraries.collector import Collector, refuse

_INTEGER = (HighsVarType.kInteger, HighsVarType.kSemiInteger)
_SEMI = (HighsVarType.kSemiContinuous, HighsVarType.kSemiInteger)


def collect(highs: Any, into: Collector) -> None:
    refuse(
        {
            "quadratic terms": highs.getHessianNumNz(),
            "several objectives": highs.getNumLinearObjectives(),
        }
    )
    highs.ensureRowwise()
    lp = highs.getLp()
    # The names and the integrality may be left out.
    columns = zip_longest(lp.col_names_, lp.col_lower_, lp.col_upper_, lp.integrality_)
    for position, (name, lower, upper, kind) in enumerate(columns):
        into.column(position, name, lower, upper, integer=kind in _INTEGER, semi=kind in _SEMI)
    entries = list(zip(lp.a_matrix_.index_, lp.a_matrix_.value_, strict=True))
    spans = pairwise(lp.a_matrix_.start_)
    rows = zip_longest(lp.row_names_, lp.row_lower_, lp.row_upper_, spans)
    for name, lower, upper, (start, end) in rows:
        into.row(name, entries[start:end], lower, upper)
    into.objective(enumerate(lp.col_cost_), lp.offset_, maximize=lp.sense_ == ObjSense.kMaximize)
