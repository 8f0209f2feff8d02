"""The regression gate: pairs the runs of two folders and says what got worse.

docs/gate.md has the rules.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from icftosp.analysis.counts import UNRECORDED, methods_differ
from icftosp.analysis.exact_checks import Kind, lost_proofs, pair_findings
from icftosp.analysis.pairing import aligned_tables, paired_runs
from icftosp.analysis.spared import spared_pairs
from icftosp.analysis.traits import Role, columns_in
from icftosp.analysis.trends import (
    UNSOUND,
    Measure,
    Trend,
    outcome_series,
    sound_pairs,
    trends,
    work_series,
)
from icftosp.errors import InputError
from icftosp.prose import listed
from icftosp.results.folder import Results

CHECKS = (
    "missing runs",
    "answers",
    "optimum",
    "solved",
    "final gap",
    "solution",
    "LP bound",
    "model size",
    "work",
)
_LEAP = 10
"""An instance whose work grows by a larger factor is always mentioned."""
_OUTCOME_TEXTS = {
    "solved": "the share of unsolved runs went from {:.0%} to {:.0%}",
    "final gap": "the mean gap went from {:.1%} to {:.1%}",
    "solution": "the mean gap to the best known solution went from {:.1%} to {:.1%}",
}
_METHOD_WORDS = {"first_order": "first-order", UNRECORDED: "an unrecorded method"}


@dataclass(frozen=True)
class Rules:
    measure: Measure | Literal["none"] = "iterations"
    threshold: float = 0.1
    across_cpus: bool = False
    same_sizes: bool = False
    false_alarms: float = 0.02


@dataclass(frozen=True)
class Finding:
    kind: Kind
    check: str
    contender: str
    text: str
    instances: tuple[str, ...] = ()


@dataclass(frozen=True)
class GateResult:
    rules: Rules
    pairs: int
    contenders: list[str]
    findings: list[Finding]
    trends: list[Trend]
    unjudged: list[str]
    """The contenders that count their work, but have no instance that shows it."""
    other_methods: list[str]
    """The contenders whose work has no verdict because their counts are of different methods."""

    def of_kind(self, kind: Kind) -> list[Finding]:
        return [finding for finding in self.findings if finding.kind == kind]

    @property
    def work(self) -> list[Trend]:
        return [trend for trend in self.trends if trend.series.check == "work"]

    @property
    def judged_work(self) -> list[Trend]:
        return [trend for trend in self.work if not trend.change.thin]

    @property
    def measured_nothing(self) -> bool:
        """Whether different methods have left no contender with a verdict on its work."""
        return bool(self.other_methods) and not self.judged_work


def compare(base: Results, new: Results, rules: Rules) -> GateResult:
    tables = [table.assign(contender=table["label"]) for table in aligned_tables([base, new])]
    runs = paired_runs(*tables)
    spared = runs[spared_pairs(runs, new)]
    runs = runs.drop(spared.index)
    usable = runs[runs["in_base"] & runs["in_new"] & ~runs["status_base"].isin(UNSOUND)]
    _refuse_to_measure_nothing(usable, base, new, rules)

    pairs = sound_pairs(runs)
    apart = methods_differ(pairs, rules.measure)
    series = list(outcome_series(pairs, across_cpus=rules.across_cpus))
    findings = exact_findings(runs, same_sizes=rules.same_sizes)
    findings += _spared_notes(spared)
    counting: set[str] = set()
    if rules.measure != "none":
        series += work_series(pairs, rules.measure, rules.threshold)
        findings += _vanished_counts(pairs[~apart], rules.measure)
        findings += _method_notes(pairs[apart])
        counting = set(pairs[~apart].dropna(subset=rules.measure)["contender"])

    tested = trends(series, rules.false_alarms)
    work = [trend for trend in tested if trend.series.check == "work"]
    findings += [_trend_finding(trend, rules) for trend in tested if trend.direction]
    findings += _leaps(work, rules)
    measured = {trend.series.contender for trend in work}
    judged = {trend.series.contender for trend in work if not trend.change.thin}
    return GateResult(
        rules=rules,
        pairs=len(usable),
        contenders=sorted(set(runs["contender"])),
        findings=findings,
        trends=tested,
        unjudged=sorted(counting - measured),
        other_methods=sorted(set(pairs.loc[apart, "contender"]) - judged),
    )


def exact_findings(runs: pd.DataFrame, *, same_sizes: bool) -> list[Finding]:
    """One for each contender, kind and check, with the first case's text."""
    cases: dict[tuple[str, Kind, str], list[tuple[str, str]]] = defaultdict(list)
    for run in runs.to_dict("records"):
        for kind, check, text in pair_findings(run, same_sizes=same_sizes):
            cases[run["contender"], kind, check].append((run["instance"], text))
    for contender, instance, kind, text in lost_proofs(sound_pairs(runs)):
        cases[contender, kind, "solved"].append((instance, text))
    findings = []
    for (contender, kind, check), found in cases.items():
        instances = tuple(dict.fromkeys(instance for instance, _ in found))
        texts = list(dict.fromkeys(text for _, text in found))
        text = texts[0] if len(texts) == 1 else f"{texts[0]} (the first of {len(texts)} cases)"
        findings.append(Finding(kind, check, contender, text, instances))
    return findings


def _refuse_to_measure_nothing(
    usable: pd.DataFrame, base: Results, new: Results, rules: Rules
) -> None:
    if usable.empty:
        shared = listed(["instance's name", *columns_in(Role.CHOICE)], most=10)
        raise InputError(
            f"{base.folder.root} and {new.folder.root} have no run to pair: no sound baseline run "
            f"shares its {shared} with a new one"
        )
    if rules.measure == "none":
        return
    other_cpu = usable[usable["cpu"] != usable["cpu_base"]]
    if rules.measure == "time" and not rules.across_cpus and len(other_cpu):
        first = other_cpu.iloc[0]
        raise InputError(
            f"times from different CPUs ({first['cpu_base']}; {first['cpu']}) cannot be compared; "
            "use another --measure, or --across-cpus"
        )
    if usable[f"{rules.measure}_base"].isna().all() and usable["solved_base"].any():
        raise InputError(
            f"no run in {base.folder.root} has {rules.measure} to compare; use another --measure"
        )


def _vanished_counts(pairs: pd.DataFrame, measure: str) -> Iterator[Finding]:
    """A count that is no longer reported must not open the gate."""
    solved = pairs[(pairs["solved"] & pairs["solved_base"]).astype(bool)]
    for contender, runs in solved.dropna(subset=f"{measure}_base").groupby("contender"):
        if runs[measure].isna().all():
            text = f"no new run has {measure} to compare"
            yield Finding("regression", "work", str(contender), text)


def _spared_notes(spared: pd.DataFrame) -> Iterator[Finding]:
    text = "stop=decided left out some runs, so they are not checked; stop=all makes them"
    for contender, runs in spared.groupby("contender"):
        yield Finding(
            "note", "missing runs", str(contender), text, tuple(runs["instance"].unique())
        )


def _method_notes(apart: pd.DataFrame) -> Iterator[Finding]:
    methods = apart[["method_base", "method"]].fillna(UNRECORDED).replace(_METHOD_WORDS)
    keys = [apart["contender"], methods["method_base"], methods["method"]]
    for (contender, was, now), runs in apart.groupby(keys):
        text = f"was {was}, is {now}; counts of different methods do not compare"
        yield Finding("note", "work", str(contender), text, tuple(runs["instance"].unique()))


def _leaps(work: list[Trend], rules: Rules) -> Iterator[Finding]:
    """A few instances cannot fail the gate, but whoever reads it should know of them."""
    for trend in work:
        rises = trend.change.by_instance
        leaps = rises[rises > math.log(_LEAP)].sort_values(ascending=False)
        if trend.direction <= 0 and len(leaps):
            factor = trend.series.ratio(leaps.iloc[0])
            text = f"up to {factor:,.0f} times the {rules.measure}, on too few instances to fail"
            yield Finding("note", "work", trend.series.contender, text, tuple(leaps.index))


def _trend_finding(trend: Trend, rules: Rules) -> Finding:
    series = trend.series
    change = trend.change
    if series.check == "work":
        ratio = series.ratio(change.estimate)
        text = f"{rules.measure} × {ratio:.2f} over {change.instances} instances"
    else:
        was = series.values["base"].mean()
        now = series.values["new"].mean()
        text = "where it moved, " + _OUTCOME_TEXTS[series.check].format(was, now)
    moves = (trend.direction * change.by_instance).sort_values(ascending=False)
    kind: Kind = "regression" if trend.direction > 0 else "improvement"
    instances = tuple(moves[moves > series.margin].index)
    return Finding(kind, series.check, series.contender, text, instances)
