"""What the held-out runs show of a setting: over all instances, and size by size."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from icftosp.analysis.measures import Scale
from icftosp.analysis.ranking import Ranking, timed_runs
from icftosp.analysis.significance import Contrast, Pair, contrasts
from icftosp.results.record import Conventions
from icftosp.tuning.cost import open_run_factor
from icftosp.tuning.state import Measure

_RIVALS = "default", "paper", "untuned"


@dataclass(frozen=True)
class Gains:
    over: dict[str, Contrast]
    """Each rival against the tuned setting.

    The rivals are "default", and either "paper" or, where the formulation has changed as well as
    the parameters, "untuned": the default parameters in the new formulation.
    """
    by_size: dict[str, Contrast]
    """The default against the tuned setting, the smallest instances first."""

    @classmethod
    def of(
        cls, runs: pd.DataFrame, sizes: list[str], measure: Measure, method: Conventions
    ) -> "Gains":
        """The runs need the columns `role` and `size`."""
        timed = timed_runs(runs.assign(contender=runs["role"]))
        if not {"tuned", "default"} <= set(timed["contender"]):
            return cls({}, {})
        factors = open_run_factor(timed["primal_gap"], timed["bound_gap"]).mask(timed["solved"], 1)
        ranking = Ranking(timed.assign(cost=timed["charged_time"] * factors), method)
        scale = {
            "time": ranking.time_scale,
            "time_and_gap": Scale("time_and_gap", "cost", method.time_shift),
            "primal_integral": ranking.integral_scale,
        }[measure]
        values = ranking.values(scale).dropna()
        size_of = timed.groupby("instance")["size"].first()[values.index]

        def tested(pairs: Mapping[str, Pair]) -> dict[str, Contrast]:
            found = contrasts(list(pairs.values()), scale, method.significance)
            return dict(zip(pairs, found, strict=True))

        rivals = {rival: _pair(values, rival) for rival in _RIVALS if rival in values}
        present = [size for size in sizes if (size_of == size).any()]
        by_size = {size: _pair(values[size_of == size], "default") for size in present}
        return cls(tested(rivals), tested(by_size))

    @property
    def are_real(self) -> bool:
        return "default" in self.over and is_gain(self.over["default"])


def is_gain(contrast: Contrast) -> bool:
    return contrast.significant and contrast.effect > 1


def _pair(values: pd.DataFrame, rival: str) -> Pair:
    return rival, "tuned", values[rival].to_numpy(), values["tuned"].to_numpy()
