"""The regression gate: pairs the runs of two folders and says what got worse. docs/gate.md has the rules."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from icftosp.analysis.exact_checks import Kind, lost_proofs, pair_findings
from icftosp.analysis.pairing import aligned_tables, paired_runs
from icftosp.analysis.trends import Measure, Trend, outcome_series, sound_pairs, trends, work_series
from icftosp.errors import InputError
from icftosp.results.folder import Results
from icftosp.results.record import FAILURES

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
    """The contenders that count their work, but have no instance on which it can be compared."""

    def of_kind(self, kind: Kind) -> list[Finding]:
        return [finding for finding in self.findings if finding.kind == kind]

    @property
    def work(self) -> list[Trend]:
        return [trend for trend in self.trends if trend.series.check == "work"]


def compare(base: Results, new: Results, rules: Rules) -> GateResult:
    runs = paired_runs(
        *(table.assign(contender=table["label"]) for table in aligned_tables([base, new]))
    )
    usable = runs[
        runs["in_base"] & runs["in_new"] & ~runs["status_base"].isin(["skipped", *FAILURES])
    ]
    _refuse_to_measure_nothing(usable, base, new, rules)
    pairs = sound_pairs(runs)
    series = list(outcome_series(pairs, across_cpus=rules.across_cpus))
    findings = exact_findings(runs, same_sizes=rules.same_sizes)
    if rules.measure != "none":
        series += work_series(pairs, rules.measure, rules.threshold)
        findings += _vanished_counts(pairs, rules.measure)
    tested = trends(series, rules.false_alarms)
    findings += [_trend_finding(trend, rules) for trend in tested if trend.direction]
    findings += _leaps(tested, rules)
    counted = (
        set() if rules.measure == "none" else set(pairs.dropna(subset=rules.measure)["contender"])
    )
    unjudged = counted - {
        trend.series.contender for trend in tested if trend.series.check == "work"
    }
    return GateResult(
        rules, len(usable), sorted(set(runs["contender"])), findings, tested, sorted(unjudged)
    )


def exact_findings(runs: pd.DataFrame, *, same_sizes: bool) -> list[Finding]:
    """One for each contender, kind and check, with the first case's text."""
    cases: dict[tuple[str, Kind, str], list[tuple[str, str]]] = {}
    for run in runs.to_dict("records"):
        for kind, check, text in pair_findings(run, same_sizes=same_sizes):
            cases.setdefault((run["contender"], kind, check), []).append((run["instance"], text))
    for contender, instance, kind, text in lost_proofs(sound_pairs(runs)):
        cases.setdefault((contender, kind, "solved"), []).append((instance, text))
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
        raise InputError(
            f"{base.folder.root} and {new.folder.root} have no run to pair: no sound baseline run shares its "
            "instance's name, solver, formulation and strategy with a new one"
        )
    other_cpu = usable[usable["cpu"] != usable["cpu_base"]]
    if rules.measure == "time" and not rules.across_cpus and len(other_cpu):
        raise InputError(
            f"times from different CPUs ({other_cpu['cpu_base'].iloc[0]}; {other_cpu['cpu'].iloc[0]}) cannot be "
            "compared; use another --measure, or --across-cpus"
        )
    if (
        rules.measure != "none"
        and usable[f"{rules.measure}_base"].isna().all()
        and usable["solved_base"].any()
    ):
        raise InputError(
            f"no run in {base.folder.root} has {rules.measure} to compare; use another --measure"
        )


def _vanished_counts(pairs: pd.DataFrame, measure: str) -> Iterator[Finding]:
    """A count that is no longer reported must not open the gate."""
    solved = pairs[(pairs["solved"] & pairs["solved_base"]).astype(bool)]
    for contender, runs in solved.dropna(subset=f"{measure}_base").groupby("contender"):
        if runs[measure].isna().all():
            yield Finding(
                "regression", "work", str(contender), f"no new run has {measure} to compare"
            )


def _leaps(tested: list[Trend], rules: Rules) -> Iterator[Finding]:
    """A few instances cannot fail the gate, but whoever reads it should know of them."""
    for trend in tested:
        leaps = trend.change.by_instance[trend.change.by_instance > math.log(_LEAP)].sort_values(
            ascending=False
        )
        if trend.series.check == "work" and trend.direction <= 0 and len(leaps):
            text = f"up to {math.exp(leaps.iloc[0]):,.0f} times the {rules.measure}, on too few instances to fail"
            yield Finding("note", "work", trend.series.contender, text, tuple(leaps.index))


def _trend_finding(trend: Trend, rules: Rules) -> Finding:
    series, change = trend.series, trend.change
    was, now = series.values["base"].mean(), series.values["new"].mean()
    if series.check == "solved":
        text = f"where it moved, the share of unsolved runs went from {was:.0%} to {now:.0%}"
    elif series.check == "final gap":
        text = f"where it moved, the mean gap went from {was:.1%} to {now:.1%}"
    elif series.check == "solution":
        text = f"where it moved, the mean gap to the best known solution went from {was:.1%} to {now:.1%}"
    else:
        text = (
            f"{rules.measure} × {math.exp(change.estimate):.2f} over {change.instances} instances"
        )
    moves = (trend.direction * change.by_instance).sort_values(ascending=False)
    kind: Kind = "regression" if trend.direction > 0 else "improvement"
    return Finding(
        kind, series.check, series.contender, text, tuple(moves[moves > series.margin].index)
    )
