"""The runs of a race, with a row for each heat and a column for each contender."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from icftosp.analysis.accuracy import rough_contenders
from icftosp.analysis.betting import Duel
from icftosp.analysis.ranking import Ranking
from icftosp.arrays import Flags, Floats, Indices
from icftosp.results.record import Conventions, RacePlan


class ScoreSheet:
    """Contenders go by their number in the plan."""

    def __init__(self, plan: RacePlan, table: pd.DataFrame, conventions: Conventions) -> None:
        self.plan = plan
        self.is_measure_chosen = conventions.measure != "auto"
        # A measure that was picked by looking at the runs would void the test.
        measure = conventions.measure if self.is_measure_chosen else "time"
        self.conventions = conventions.updated(measure=measure)

        places = plan.places()
        runs = table[table["record"].isin(list(places))]
        self.runs = runs.assign(
            heat=np.array([places[key][0] for key in runs["record"]], dtype=int),
            entrant=np.array([places[key][1] for key in runs["record"]], dtype=int),
        )
        self.scale = Ranking(self.runs, self.conventions).scales[0]

        self.planned = np.array([list(map(len, heat)) for heat in plan.heats])
        self.is_complete = self._sums(np.ones(len(runs))) == self.planned
        self.solved = self._sums(runs["solved"])
        self.crashed = self._sums(runs["status"] == "error")
        rough = rough_contenders(runs.assign(contender=runs["record"]))
        self.is_rough = self._sums(runs["record"].isin(list(rough))) > 0
        self._is_disputed = self._sums(runs["disagreement"].notna()).any(axis=1)
        totals = self._sums(self.scale.values(runs[self.scale.column]))
        self.values = totals / np.where(self.is_complete & (self.planned > 0), self.planned, np.nan)
        """The mean over seeds and shuffles; NaN if one of those runs is missing or never began."""

    def _sums(self, values: ArrayLike) -> Floats:
        sums = np.zeros(self.planned.shape)
        places = self.runs["heat"].to_numpy(), self.runs["entrant"].to_numpy()
        np.add.at(sums, places, np.asarray(values, dtype=float))
        return sums

    @cached_property
    def _limit(self) -> float:
        return float(self.runs["time_limit"].max())

    def has_run(self, contender: int) -> bool:
        return bool((self.runs["entrant"] == contender).any())

    def label(self, contender: int) -> str:
        return str(self.runs.loc[self.runs["entrant"] == contender, "contender"].iloc[0])

    def fair_heats(self, aside: Iterable[int]) -> Flags:
        """Those in which all but these contenders have one and the same problem to solve."""
        for_all = (np.delete(self.planned, list(aside), axis=1) > 0).all(axis=1)
        return np.asarray(for_all & ~self._is_disputed)

    def shared(self, contenders: list[int], among: Flags) -> Indices:
        return np.flatnonzero(among & ~np.isnan(self.values[:, contenders]).any(axis=1))

    def duel(self, a: int, b: int, heats: Indices) -> Duel:
        """Each ordered pair gets an equal share of the significance level."""
        assert self.scale.shift
        pairs = self.plan.contenders * (self.plan.contenders - 1)
        figures = np.maximum(self.scale.figures(self.values[heats]), 0)
        alpha = self.conventions.significance / pairs
        return Duel(figures[:, a], figures[:, b], self.scale.shift, self._limit, alpha)

    def ranking(self, contenders: list[int], heats: Indices) -> Ranking:
        inside = self.runs["entrant"].isin(contenders) & self.runs["heat"].isin(heats)
        return Ranking(self.runs[inside], self.conventions)
