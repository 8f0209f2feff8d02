"""Everything that a report draws on, worked out once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from icftosp.analysis.race import Race, judge_race
from icftosp.analysis.ranking import Ranking, rankings, summary_table
from icftosp.analysis.table import run_table
from icftosp.checks.claims import Judged, crosscheck
from icftosp.results.folder import Results
from icftosp.results.record import Conventions


@dataclass(frozen=True)
class ReportData:
    results: Results
    conventions: Conventions
    notes: Sequence[str] = ()
    public: bool = False
    """Leave out what ties the report to one machine: host names, paths and links to logs."""

    @cached_property
    def judged(self) -> dict[str, Judged]:
        return crosscheck(self.results.records, self.results.references)

    @cached_property
    def stored_runs(self) -> pd.DataFrame:
        """As results.csv has them."""
        table = run_table(self.results, self.judged)
        return table.assign(host="") if self.public else table

    @cached_property
    def runs(self) -> pd.DataFrame:
        """With each contender under its label."""
        return self.stored_runs.assign(contender=self.stored_runs["label"])

    @cached_property
    def comparable_runs(self) -> pd.DataFrame:
        """Those that a fixed-sample test may speak of.

        Where the user's formulations disagree, their runs solved different problems. Which runs a
        race made depends on how they went.
        """
        if self.race:
            return self.runs.iloc[:0]
        is_stopped = self.runs["record"].isin(list(self.results.stopped_runs))
        return self.runs[self.runs["disagreement"].isna() & ~is_stopped]

    @cached_property
    def shared_runs(self) -> pd.DataFrame:
        """For means over all contenders: of a race, the runs before the first was dropped."""
        race = self.race
        if not race:
            return self.runs
        heats = min((drop.heats for drop in race.drops), default=race.heats)
        return race.sheet.runs[race.sheet.runs["heat"] < heats]

    @cached_property
    def _attempted_race(self) -> Race | None:
        plan = self.results.race
        return judge_race(plan, self.runs, self.conventions) if plan else None

    @property
    def race(self) -> Race | None:
        """The latest campaign's, unless there was nothing that a race could decide."""
        return None if self.why_no_race else self._attempted_race

    @property
    def why_no_race(self) -> str:
        race = self._attempted_race
        return race.obstacle if race and race.ending == "no race" else ""

    @cached_property
    def rankings(self) -> list[Ranking]:
        if self.race:
            return self.race.rankings()
        return rankings(self.comparable_runs, self.conventions)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """As summary.csv has it."""
        summary = summary_table(self.runs, self.rankings)
        labels = summary["contender"]
        runs = self.stored_runs
        identifiers = dict(zip(runs["label"], runs["contender"], strict=True))
        return summary.assign(contender=labels.map(identifiers), label=labels)
