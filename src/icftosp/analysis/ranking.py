"""Ranks contenders on the instances that they all ran."""

import itertools
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from icftosp.analysis.measures import PRIMAL_GAP, Scale, shifted_geometric_mean
from icftosp.analysis.significance import Contrast, tournament
from icftosp.analysis.table import milp_runs
from icftosp.results.record import Conventions

_BRACKET_SECONDS = (0, 1, 10, 100, 1000)


@dataclass(frozen=True)
class Bracket:
    name: str
    instances: int
    sgm_time: dict[str, float]


@dataclass(frozen=True)
class Ranking:
    runs: pd.DataFrame
    """Every contender here ran every instance here."""
    conventions: Conventions
    _values: dict[Scale, pd.DataFrame] = field(default_factory=dict, repr=False)

    def by_instance(self, values: "pd.Series[float]") -> pd.DataFrame:
        """Instances down, contenders across, with seeds and shuffles averaged."""
        return values.groupby([self.runs["instance"], self.runs["contender"]]).mean().unstack()

    def values(self, scale: Scale) -> pd.DataFrame:
        if scale not in self._values:
            self._values[scale] = self.by_instance(scale.values(self.runs[scale.column]))
        return self._values[scale]

    @property
    def time_scale(self) -> Scale:
        return Scale("time", "charged_time", self.conventions.time_shift)

    @property
    def integral_scale(self) -> Scale:
        """A good solution comes in a small share of the time that a proof takes, and the shift shrinks with it."""
        return Scale("primal_integral", "primal_integral", self.conventions.time_shift / 100)

    @cached_property
    def why_quality(self) -> str | None:
        """Why time to a proof cannot tell these contenders apart, unless the user has chosen the measure."""
        if self.conventions.measure != "auto":
            return None
        if self.runs["solved"].mean() < 0.5:
            return "Most runs stayed open"
        proves = self.runs.groupby("contender")["solved"].any()
        return None if proves.all() else f"{proves.idxmin()} proved nothing"

    @cached_property
    def scales(self) -> list[Scale]:
        """The measures that decide. Each breaks a tie on those before it."""
        if self.why_quality:
            quality = [PRIMAL_GAP, self.integral_scale]
            return [*quality, self.time_scale] if self.runs["solved"].any() else quality
        chosen = {"primal_gap": PRIMAL_GAP, "primal_integral": self.integral_scale}
        return [chosen.get(self.conventions.measure, self.time_scale)]

    @property
    def share(self) -> float:
        """Each measure's part of the significance level. Beside quality, the bounds take a part too."""
        return 1 if self.scales == [self.time_scale] else 1 / (len(self.scales) + 1)

    @cached_property
    def times(self) -> pd.DataFrame:
        times: pd.DataFrame = self.time_scale.figures(self.values(self.time_scale))
        return times

    @cached_property
    def solved(self) -> pd.DataFrame:
        """The share of seeds that solved the instance."""
        return self.by_instance(self.runs["solved"].astype(float))

    @cached_property
    def gaps(self) -> pd.DataFrame:
        return self.by_instance(self.runs["gap"])

    @cached_property
    def solved_by_all(self) -> "pd.Series[bool]":
        return (self.solved == 1).all(axis=1)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """By contender, best first."""
        runs, (time_shift, node_shift) = (
            self.runs,
            (self.conventions.time_shift, self.conventions.node_shift),
        )
        log_nodes = self.by_instance((runs["nodes"].astype(float) + node_shift).map(np.log))
        by_seed = runs.groupby(["contender", "seed"])["charged_time"].agg(
            shifted_geometric_mean, time_shift
        )
        seeds = by_seed.groupby("contender")
        table = pd.DataFrame(
            {
                "ranked_instances": len(self.times),
                "ranked_runs": runs.groupby("contender").size(),
                "ranked_solved": runs.groupby("contender")["solved"].sum(),
                "sgm_time": self.time_scale.figures(self.values(self.time_scale).mean()),
                "sgm_nodes": log_nodes[self.solved_by_all].mean().map(np.exp) - node_shift,
                "mean_gap": self.gaps.mean(),
                "primal_integral": self.by_instance(runs["primal_integral"]).mean(),
                "primal_dual_integral": self.by_instance(runs["primal_dual_integral"]).mean(),
                "fastest_seed": seeds.min().where(seeds.size() > 1),
                "slowest_seed": seeds.max().where(seeds.size() > 1),
                "mean_primal_gap": self.values(PRIMAL_GAP).mean(),
                "sgm_primal_integral": self.integral_scale.figures(
                    self.values(self.integral_scale).mean()
                ),
            }
        ).loc[self.contenders]
        table["sgm_nodes"] = (
            table["sgm_nodes"].round(9).abs()
        )  # exp(log(shift)) − shift is not quite 0
        return table.assign(relative_time=table["sgm_time"] / table["sgm_time"].min())

    @cached_property
    def contenders(self) -> list[str]:
        """The best first."""
        means = pd.DataFrame(
            {scale.name: self.values(scale).mean().round(12) for scale in self.scales}
        )
        return list(
            means.assign(gap=self.gaps.mean()).sort_values([*means, "gap"], kind="stable").index
        )

    @property
    def same_limits(self) -> bool:
        """A looser limit, or a native one that only some have, would win on time by doing less."""
        milp = milp_runs(self.runs)
        limits = milp[["time_limit", "node_limit", "gap_limit", "native_limits"]].drop_duplicates()
        # An outside solver's native limits show only when it stops at one.
        unlisted = (milp["status"] == "native_limit") & (milp["native_limits"] == "")
        return len(limits) <= 1 and not unlisted.any()

    @property
    def virtual_best_time(self) -> float:
        return shifted_geometric_mean(self.times.min(axis=1), self.conventions.time_shift)

    def contrasts(self, scale: Scale) -> list[Contrast]:
        """Every pair, the worse first. Those against the best on this scale come first."""
        values = self.values(scale)[self.contenders]
        columns = {
            name: values[name].to_numpy()
            for name in values.mean().round(12).sort_values(kind="stable").index
        }
        pairs = [(a, b, columns[a], columns[b]) for b, a in itertools.combinations(columns, 2)]
        return tournament(pairs, scale, self.conventions.significance, self.share)

    @property
    def brackets(self) -> list[Bracket]:
        by_someone, slowest = (self.solved > 0).any(axis=1), self.times.max(axis=1)
        members = {
            f"[{seconds}, limit]": by_someone & (slowest >= seconds - 1e-9)
            for seconds in _BRACKET_SECONDS
        }
        members["solved by all"] = self.solved_by_all
        shift = self.conventions.time_shift
        return [
            Bracket(
                name,
                int(inside.sum()),
                {c: shifted_geometric_mean(self.times[c][inside], shift) for c in self.contenders},
            )
            for name, inside in members.items()
            if inside.any()
        ]


def timed_runs(table: pd.DataFrame) -> pd.DataFrame:
    """The runs that say how fast a contender is: not those that never began, nor those of one that only crashed."""
    began = table[table["charged_time"].notna()]
    return began[(began["status"] != "error").groupby(began["contender"]).transform("any")]


def rankings(table: pd.DataFrame, conventions: Conventions) -> list[Ranking]:
    """The main ranking, then one for each group of contenders that would have shrunk it.

    Those had to skip instances, ran under half as many as another, or share none with the rest.
    """
    ran = timed_runs(table)
    covered = {str(name): set(runs["instance"]) for name, runs in ran.groupby("contender")}
    tried = set(ran["instance"])
    limited = set(
        table.loc[table["charged_time"].isna() & table["instance"].isin(tried), "contender"]
    )
    widest = max(map(len, covered.values()), default=0)
    limited |= {name for name, instances in covered.items() if 2 * len(instances) < widest}
    main: list[str] = []
    common = tried
    apart: dict[frozenset[str], list[str]] = {}
    for name in sorted(covered, key=lambda name: (name in limited, -len(covered[name]), name)):
        shared = common & covered[name]
        if not main or (shared and (name not in limited or shared == common)):
            main, common = [*main, name], shared
        else:
            apart.setdefault(frozenset(covered[name]), []).append(name)
    groups = [(main, common)] if main else []
    for instances, names in apart.items():
        groups.append(
            (main + names, common & instances) if common & instances else (names, set(instances))
        )
    return [
        Ranking(ran[ran["contender"].isin(names) & ran["instance"].isin(instances)], conventions)
        for names, instances in groups
    ]


def joined_names(values: "pd.Series[str]") -> str:
    return "+".join(sorted(set(values)))


def summary_table(table: pd.DataFrame, ranked: list[Ranking]) -> pd.DataFrame:
    """One row for each contender: counts over all its runs, means from the first ranking that holds it."""
    contenders = table.groupby("contender")
    summary = contenders[["solver", "formulation", "strategy", "version"]].agg(joined_names)
    summary["runs"], summary["solved"] = contenders.size(), contenders["solved"].sum()
    for status in ("skipped", "invalid", "error"):
        summary[status] = (table["status"] == status).groupby(table["contender"]).sum()
    means = pd.concat(
        [ranking.summary for ranking in ranked] or [pd.DataFrame(columns=["sgm_time", "sgm_nodes"])]
    )
    means = means[~means.index.duplicated()]
    order = [*means.index, *summary.index.difference(means.index)]
    return summary.join(means).loc[order].rename_axis("contender").reset_index()
