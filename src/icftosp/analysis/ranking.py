"""Ranks contenders on the instances that they all ran."""

import itertools
from collections import defaultdict
from collections.abc import Set
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from icftosp.analysis.measures import PRIMAL_GAP, Scale, shifted_geometric_mean
from icftosp.analysis.significance import Contrast, tournament
from icftosp.analysis.table import milp_runs
from icftosp.analysis.traits import TRAITS
from icftosp.results.record import Conventions

_BRACKET_SECONDS = (0, 1, 10, 100, 1000)
_DECIMALS = 12
"""Means that agree in so many are tied."""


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
        """A good solution comes much sooner than a proof, and the shift shrinks with it."""
        return Scale("primal_integral", "primal_integral", self.conventions.time_shift / 100)

    @cached_property
    def why_quality(self) -> str | None:
        """Why time to a proof cannot tell the contenders apart, if the user chose no measure."""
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
        """Each measure's part of the significance level. Beside quality, the bounds take one."""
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
        runs = self.runs
        contenders = runs.groupby("contender")
        by_seed = runs.groupby(["contender", "seed"])["charged_time"]
        seeds = by_seed.agg(shifted_geometric_mean, self.conventions.time_shift).groupby(
            "contender"
        )
        table = pd.DataFrame(
            {
                "ranked_instances": len(self.times),
                "ranked_runs": contenders.size(),
                "ranked_solved": contenders["solved"].sum(),
                "sgm_time": self.means(self.time_scale),
                "sgm_nodes": self._mean_nodes(),
                "mean_gap": self.gaps.mean(),
                "primal_integral": self.by_instance(runs["primal_integral"]).mean(),
                "primal_dual_integral": self.by_instance(runs["primal_dual_integral"]).mean(),
                "fastest_seed": seeds.min().where(seeds.size() > 1),
                "slowest_seed": seeds.max().where(seeds.size() > 1),
                "mean_primal_gap": self.means(PRIMAL_GAP),
                "sgm_primal_integral": self.means(self.integral_scale),
            }
        ).loc[self.contenders]
        return table.assign(relative_time=table["sgm_time"] / table["sgm_time"].min())

    def means(self, scale: Scale) -> "pd.Series[float]":
        means: pd.Series[float] = scale.figures(self.values(scale).mean())
        return means

    def _mean_nodes(self) -> "pd.Series[float]":
        shift = self.conventions.node_shift
        logarithms = self.by_instance((self.runs["nodes"].astype(float) + shift).map(np.log))
        means = logarithms[self.solved_by_all].mean().map(np.exp) - shift
        return means.round(9).abs()  # exp(log(shift)) − shift is not quite 0

    @cached_property
    def contenders(self) -> list[str]:
        """The best first."""
        keys = {scale.name: self.values(scale).mean().round(_DECIMALS) for scale in self.scales}
        keys["gap"] = self.gaps.mean()
        return list(pd.DataFrame(keys).sort_values(list(keys), kind="stable").index)

    def order_on(self, scale: Scale) -> list[str]:
        """The contenders, the best on this scale first."""
        means = self.values(scale)[self.contenders].mean().round(_DECIMALS)
        return list(means.sort_values(kind="stable").index)

    @property
    def on_time(self) -> bool:
        """Whether time decides, and not the quality of the solutions."""
        return self.scales[0] == self.time_scale

    @property
    def same_limits(self) -> bool:
        """A looser limit, or a native one that only some have, would win on time by doing less."""
        milp = milp_runs(self.runs)
        shared = [column for column, trait in TRAITS.items() if trait.ends_the_search]
        limits = milp[[*shared, "native_limits"]].drop_duplicates()
        # An outside solver's native limits show only when it stops at one.
        unlisted = (milp["status"] == "native_limit") & (milp["native_limits"] == "")
        return len(limits) <= 1 and not unlisted.any()

    @property
    def virtual_best_time(self) -> float:
        return shifted_geometric_mean(self.times.min(axis=1), self.conventions.time_shift)

    def contrasts(self, scale: Scale) -> list[Contrast]:
        """Every pair, the worse first. Those against the best on this scale come first."""
        values = self.values(scale)
        columns = {name: values[name].to_numpy() for name in self.order_on(scale)}
        pairs = [
            (worse, better, columns[worse], columns[better])
            for better, worse in itertools.combinations(columns, 2)
        ]
        return tournament(pairs, scale, self.conventions.significance, self.share)

    @property
    def brackets(self) -> list[Bracket]:
        solved_by_some = (self.solved > 0).any(axis=1)
        slowest = self.times.max(axis=1)
        members = {
            f"[{seconds}, limit]": solved_by_some & (slowest >= seconds - 1e-9)
            for seconds in _BRACKET_SECONDS
        }
        members["solved by all"] = self.solved_by_all
        return [self._bracket(name, inside) for name, inside in members.items() if inside.any()]

    def _bracket(self, name: str, inside: "pd.Series[bool]") -> Bracket:
        times = self.times[inside]
        means = {
            contender: shifted_geometric_mean(times[contender], self.conventions.time_shift)
            for contender in self.contenders
        }
        return Bracket(name, len(times), means)


def timed_runs(table: pd.DataFrame) -> pd.DataFrame:
    """Without the runs that never began, and those of a contender that did nothing but crash."""
    began = table[table["charged_time"].notna()]
    ever_ended = (began["status"] != "error").groupby(began["contender"]).transform("any")
    return began[ever_ended]


def rankings(table: pd.DataFrame, conventions: Conventions) -> list[Ranking]:
    """The main ranking, then one for each group of contenders that would have shrunk it.

    Those had to skip instances, ran under half as many as another, or share none with the rest.
    """
    ran = timed_runs(table)
    if ran.empty:
        return []
    covered = {str(name): set(runs["instance"]) for name, runs in ran.groupby("contender")}
    limited = _limited_contenders(table, covered)
    first, *others = sorted(covered, key=lambda name: (name in limited, -len(covered[name]), name))
    main = [first]
    common = covered[first]
    apart: dict[frozenset[str], list[str]] = defaultdict(list)
    for name in others:
        shared = common & covered[name]
        fits = shared == common if name in limited else bool(shared)
        if fits:
            main.append(name)
            common = shared
        else:
            apart[frozenset(covered[name])].append(name)

    def ranking(names: list[str], instances: Set[str]) -> Ranking:
        inside = ran["contender"].isin(names) & ran["instance"].isin(instances)
        return Ranking(ran[inside], conventions)

    ranked = [ranking(main, common)]
    for instances, names in apart.items():
        shared = common & instances
        ranked.append(ranking(main + names, shared) if shared else ranking(names, instances))
    return ranked


def _limited_contenders(table: pd.DataFrame, covered: dict[str, set[str]]) -> set[str]:
    tried = set.union(*covered.values())
    skipped = table["charged_time"].isna() & table["instance"].isin(tried)
    widest = max(map(len, covered.values()))
    narrow = {name for name, instances in covered.items() if 2 * len(instances) < widest}
    return set(table.loc[skipped, "contender"]) | narrow


def joined_names(values: "pd.Series[str]") -> str:
    return "+".join(sorted(set(values)))


def summary_table(table: pd.DataFrame, ranked: list[Ranking]) -> pd.DataFrame:
    """A row for each contender: counts over all its runs, and means from its first ranking."""
    contenders = table.groupby("contender")
    summary = contenders[["solver", "formulation", "strategy", "version"]].agg(joined_names)
    summary["runs"] = contenders.size()
    summary["solved"] = contenders["solved"].sum()
    for status in ("skipped", "invalid", "error"):
        summary[status] = (table["status"] == status).groupby(table["contender"]).sum()
    no_means = pd.DataFrame(columns=["sgm_time", "sgm_nodes"])
    means = pd.concat([ranking.summary for ranking in ranked]) if ranked else no_means
    means = means[~means.index.duplicated()]
    order = [*means.index, *summary.index.difference(means.index)]
    return summary.join(means).loc[order].rename_axis("contender").reset_index()
