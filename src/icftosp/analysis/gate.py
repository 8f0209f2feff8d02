"""The regression gate: pairs the runs of two folders and says what got worse. docs/gate.md has the rules."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from icftosp.analysis.significance import signed_rank_p
from icftosp.analysis.table import run_table
from icftosp.checks.tolerance import exceeds
from icftosp.errors import InputError
from icftosp.results.folder import Results
from icftosp.results.record import FAILURES, NOT_APPLICABLE, SOLVED

Kind = Literal["regression", "improvement", "note"]
CHECKS = ("missing runs", "answers", "solved", "final gap", "LP bound", "model size", "work")
_PAIRED_BY = ["instance_digest", "solver", "formulation", "strategy", "seed"]
_LIMITS = ["time_limit", "node_limit", "gap_limit", "memory_limit_mb", "threads"]
_SHIFTS = {"nodes": 100.0, "iterations": 100.0, "work": 1.0, "time": 1.0}
_GAP_MARGIN = 0.01
_BLOW_UP = 3.0
_NEAR_LIMIT = 2 / 3
_TESTABLE_PAIRS = 5  # fewer cannot reach p < 0.05


@dataclass(frozen=True)
class Rules:
    measure: Literal["nodes", "iterations", "work", "time", "none"] = "iterations"
    threshold: float = 0.1
    across_cpus: bool = False
    same_sizes: bool = False


@dataclass(frozen=True)
class Finding:
    kind: Kind
    check: str
    contender: str
    text: str
    instances: tuple[str, ...] = ()


@dataclass
class GateResult:
    rules: Rules
    pairs: int = 0
    contenders: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def of_kind(self, kind: Kind) -> list[Finding]:
        return [finding for finding in self.findings if finding.kind == kind]


def compare(base: Results, new: Results, rules: Rules) -> GateResult:
    if base.unreadable or new.unreadable:
        raise InputError([*base.unreadable, *new.unreadable][0])
    runs = _pair(base, new)
    both = runs[(runs["_merge"] == "both") & ~runs["status_base"].isin(["skipped", *FAILURES])]
    if both.empty:
        raise InputError(
            f"{base.folder.root} and {new.folder.root} have no run to pair: no sound baseline run shares its "
            "instance, solver, formulation, strategy and seed"
        )
    if rules.measure == "time" and not rules.across_cpus and (both["cpu"] != both["cpu_base"]).any():
        other = both[both["cpu"] != both["cpu_base"]].iloc[0]
        raise InputError(
            f"times from different CPUs ({other['cpu_base']}; {other['cpu']}) cannot be compared; "
            "use another --measure, or --across-cpus"
        )
    if rules.measure != "none" and both[f"{rules.measure}_base"].isna().all() and both["solved_base"].any():
        raise InputError(f"no run in {base.folder.root} has {rules.measure} to compare; use another --measure")
    result = GateResult(rules, len(both))
    for contender, group in runs.groupby("label"):
        name = str(contender)
        result.contenders.append(name)
        found: dict[tuple[Kind, str], list[tuple[str, str]]] = {}
        for run in group.to_dict("records"):
            for kind, check, text in _run_findings(run, rules):
                found.setdefault((kind, check), []).append((run["instance"], text))
        for (kind, check), cases in found.items():
            more = f" (and {len(cases) - 1} more runs)" if len(cases) > 1 else ""
            instances = tuple(dict.fromkeys(instance for instance, _ in cases))
            result.findings.append(Finding(kind, check, name, cases[0][1] + more, instances))
        paired = group[group["_merge"] == "both"]
        result.findings += [*_gap_findings(name, paired, rules), *_work_findings(name, paired, rules)]
    return result


def _pair(base: Results, new: Results) -> pd.DataFrame:
    old, young = run_table(base.current()), run_table(new.current())
    keys = list(_PAIRED_BY)
    # What has changed between the folders must not part a pair; what varies within one must.
    for column in (*_LIMITS, "params", "version", "revision", "cpu", "instance"):
        if any(t.groupby(keys, dropna=False)[column].nunique(dropna=False).gt(1).any() for t in (old, young)):
            keys.append(column)
    old = old.add_suffix("_base").assign(**{key: old[key] for key in keys})
    runs = young.merge(old, on=keys, how="outer", indicator=True)
    runs["instance"] = runs["instance"].fillna(runs["instance_base"])
    named = [key for key in keys if key not in ("instance_digest", "instance", "seed")]
    words = [runs[key].map(str if key in _PAIRED_BY else f"{key} {{}}".format) for key in named]
    return runs.assign(label=[" / ".join(w for w in row if w != NOT_APPLICABLE) for row in zip(*words, strict=True)])


def _run_findings(run: dict[Any, Any], rules: Rules) -> Iterator[tuple[Kind, str, str]]:
    was, now = run["status_base"], run["status"]
    if run["_merge"] == "right_only":
        yield "regression", "missing runs", f"seed {run['seed']} has no run in the new folder"
        return
    if now in FAILURES:
        # A wrong answer fails even if the baseline has the same one, unless the baseline blames the formulation.
        known = was == now and (now == "error" or run["fault"] == run["fault_base"] == "formulation")
        yield "note" if known else "regression", "answers", f"{now}{', as before' if known else ''}: {run['message']}"
        return
    if run["_merge"] == "left_only":
        yield "note", "missing runs", "the baseline has no such run"
        return
    if was == "skipped" or was in FAILURES:
        if was != now:
            yield "improvement", "answers", f"was {was}, is {now}"
        return
    if now == "skipped":
        yield "regression", "answers", f"now skipped: {run['message']}"
        return
    if any((run[limit] or 0) != (run[f"{limit}_base"] or 0) for limit in _LIMITS):
        yield "note", "solved", "the limits differ from the baseline's"
    yield from _answer_findings(run, rules)
    yield from _model_findings(run, rules)


def _answer_findings(run: dict[Any, Any], rules: Rules) -> Iterator[tuple[Kind, str, str]]:
    was, now, tolerance = run["status_base"], run["status"], run["tolerance"]
    sign = -1 if run["maximize"] is False else 1
    if run["verified_base"] and (now == "infeasible" or _worse(run["bound"], run["objective_base"], sign, tolerance)):
        claim = now if now == "infeasible" else f"at best {run['bound']:.10g}"
        yield (
            "regression",
            "answers",
            f"claims {claim}; the baseline has a checked {run['objective_base']:.10g}",
        )
    elif run["verified"] and (was == "infeasible" or _worse(run["bound_base"], run["objective"], sign, tolerance)):
        # Only a replayed schedule shows that the baseline was wrong and this run is right.
        kind: Kind = "improvement" if pd.notna(run["narrowing_base"]) else "regression"
        yield kind, "answers", f"finds {run['objective']:.10g}, which the baseline had ruled out"
    elif run["solved"] and run["solved_base"] and run["verified"] != run["verified_base"]:
        yield "regression", "answers", f"was {was}, is {now}"
    elif run["solved_base"] and not run["solved"]:
        near = run["time_base"] > _NEAR_LIMIT * run["time_limit_base"] and run["time_limit"] >= run["time_limit_base"]
        noise = now == "time_limit" and near and run["verified"] == run["verified_base"]
        text = f"was solved in {run['time_base']:.3g} s, now stops at the {now.replace('_', ' ')}"
        yield ("note", "solved", f"{text}, which is within noise") if noise else ("regression", "solved", text)
    elif run["solved"] and not run["solved_base"]:
        yield "improvement", "solved", f"was {was}, is solved"
    elif run["verified_base"] and not run["verified"]:
        yield "regression", "answers", "had a solution, now has none"


def _model_findings(run: dict[Any, Any], rules: Rules) -> Iterator[tuple[Kind, str, str]]:
    sign = -1 if run["maximize"] is False else 1
    was, now = run["lp_bound_base"], run["lp_bound"]
    if _worse(was, now, sign, run["tolerance"]):
        yield "regression", "LP bound", f"weaker: {was:.8g} became {now:.8g}"
    elif _worse(now, was, sign, run["tolerance"]):
        yield "improvement", "LP bound", f"stronger: {was:.8g} became {now:.8g}"
    sizes = [" × ".join(str(run[part + side]) for part in ("rows", "columns", "nonzeros")) for side in ("_base", "")]
    if sizes[0] != sizes[1]:
        text = f"rows × columns × non-zeros went from {sizes[0]} to {sizes[1]}"
        yield "regression" if rules.same_sizes else "note", "model size", text


def _worse(a: float, b: float, sign: int, tolerance: float) -> bool:
    """Whether objective value a is clearly worse than b. An unknown value is not."""
    return exceeds(sign * b, sign * a, tolerance)


def _beyond_noise(changes: "pd.Series[float]", margin: float, *, repeatable: bool) -> bool:
    """Whether the mean change passes the margin, and so steadily that luck does not explain it."""
    moved = np.asarray(changes[changes.abs() > margin / 2], dtype=np.float64)
    if not changes.mean() > margin:
        return False
    if len(moved) >= _TESTABLE_PAIRS:
        return signed_rank_p(moved, "greater") < 0.05
    return bool(moved.min() > 0 and (repeatable or changes.mean() > 5 * margin))


def _blame(changes: "pd.Series[float]", pairs: pd.DataFrame, margin: float) -> tuple[str, ...]:
    by_instance = changes.groupby(pairs["instance"]).mean().sort_values(ascending=False)
    return tuple(by_instance[by_instance > margin].index)


def _gap_findings(contender: str, pairs: pd.DataFrame, rules: Rules) -> Iterator[Finding]:
    # A run that is no longer solved, or newly so, has been dealt with.
    still_open = (pairs["solved"] == pairs["solved_base"]) & ((pairs["gap"] > 0) | (pairs["gap_base"] > 0))
    pairs = pairs[still_open].dropna(subset=["gap", "gap_base"])
    timed = (pairs["status"] == "time_limit") | (pairs["status_base"] == "time_limit")
    if not rules.across_cpus:  # a gap at a time limit is a timing in disguise
        pairs = pairs[~timed | (pairs["cpu"] == pairs["cpu_base"])]
    changes = pairs["gap"] - pairs["gap_base"]
    kinds: tuple[tuple[Kind, int], ...] = (("regression", 1), ("improvement", -1))
    for kind, sign in kinds:
        if _beyond_noise(sign * changes, _GAP_MARGIN, repeatable=not timed.any()):
            text = f"the mean gap left open went from {pairs['gap_base'].mean():.1%} to {pairs['gap'].mean():.1%}"
            yield Finding(kind, "final gap", contender, text, _blame(sign * changes, pairs, _GAP_MARGIN))


def _work_findings(contender: str, pairs: pd.DataFrame, rules: Rules) -> Iterator[Finding]:
    if (measure := rules.measure) == "none":
        return
    # Work done by a time limit says only how fast the machine was.
    alike = (pairs["status"] == pairs["status_base"]) & pairs["status"].isin([*SOLVED, "node_limit"])
    counted = pairs[alike].dropna(subset=f"{measure}_base")
    if (pairs := counted.dropna(subset=measure)).empty:
        kind: Kind = "note" if counted.empty else "regression"  # a count that has vanished must not open the gate
        yield Finding(kind, "work", contender, f"no pair of runs has {measure} to compare")
        return
    was, now = ((pairs[column].astype(float) + _SHIFTS[measure]).map(np.log) for column in (f"{measure}_base", measure))
    changes, margin = now - was, float(np.log1p(rules.threshold))
    text = f"{measure} × {np.exp(changes.mean()):.2f} over {len(pairs)} runs"
    # One instance can blow up unseen in a mean: its best seed now against its worst seed before.
    leaps = now.groupby(pairs["instance"]).min() - was.groupby(pairs["instance"]).max()
    blown = leaps[leaps > max(np.log(_BLOW_UP), margin)].sort_values(ascending=False)
    if _beyond_noise(changes, margin, repeatable=measure != "time"):
        yield Finding("regression", "work", contender, text, _blame(changes, pairs, margin))
    elif len(blown):
        text = f"{measure} × {np.exp(blown.iloc[0]):.1f} on one instance, under every seed"
        yield Finding("regression", "work", contender, text, tuple(blown.index))
    elif _beyond_noise(-changes, margin, repeatable=measure != "time"):
        yield Finding("improvement", "work", contender, text, _blame(-changes, pairs, margin))
    elif changes.mean() > margin:
        yield Finding(
            "note", "work", contender, f"{text}, but too unevenly to tell from noise", _blame(changes, pairs, margin)
        )
