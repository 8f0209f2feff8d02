"""Everything that a report draws on, worked out once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from icftosp.analysis.ranking import Ranking, rankings, summary_table
from icftosp.analysis.table import run_table
from icftosp.results.folder import Results
from icftosp.results.record import Conventions

# Okabe and Ito's palette without its yellow, then three of Paul Tol's: all safe for colour-blind readers.
_PALETTE = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000", "#332288", "#999933", "#882255",
)  # fmt: skip
_DASHES = ([1, 0], [6, 3], [2, 2], [8, 3, 2, 3])


@dataclass(frozen=True)
class ReportData:
    results: Results
    conventions: Conventions
    notes: Sequence[str] = ()
    public: bool = False
    """Leave out what ties the report to one machine: host names, local paths and links to logs."""

    @cached_property
    def runs(self) -> pd.DataFrame:
        table = run_table(self.results)
        return table.assign(host="") if self.public else table

    @cached_property
    def rankings(self) -> list[Ranking]:
        return rankings(self.runs, self.conventions)

    @cached_property
    def summary(self) -> pd.DataFrame:
        return summary_table(self.runs, self.rankings)

    @cached_property
    def colours(self) -> dict[str, str]:
        names = sorted(set(self.runs["contender"]))
        return {name: _PALETTE[number % len(_PALETTE)] for number, name in enumerate(names)}

    @cached_property
    def dashes(self) -> dict[str, list[int]]:
        """Once the colours run out, the line's pattern changes."""
        return {name: _DASHES[number // len(_PALETTE) % len(_DASHES)] for number, name in enumerate(self.colours)}
