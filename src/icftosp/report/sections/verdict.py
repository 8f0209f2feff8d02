"""The first section: what to use, by how much it wins, how sure that is, and what went wrong."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from icftosp.analysis.accuracy import rough_contenders
from icftosp.analysis.ranking import Ranking, timed_runs
from icftosp.analysis.table import milp_runs
from icftosp.analysis.traits import SOLVER, TRAITS
from icftosp.prose import counted, listed
from icftosp.report.data import ReportData
from icftosp.report.document import Block, Paragraph, Section, Table
from icftosp.report.sections.advice import advice_sentences
from icftosp.report.sections.own_models import (
    disagreement_sentences,
    disagreement_tables,
    model_notes,
)
from icftosp.report.sections.race import race_extent, race_sentences, race_tables
from icftosp.report.sections.readings import reading_blocks
from icftosp.report.wording import UNKNOWN, magnitude, precise, rounded
from icftosp.results.record import BRANCH_CUT_SOURCE, FAILURES, MPS_FORMULATION, NOT_APPLICABLE
from icftosp.solvers.facts import maker_name

_MOST_FAILURES = 20
_LONGEST_CAUSE = 300
_FAIR_CPU_SHARE = 0.75
_LEAST_SECONDS_TO_STARVE = 1


def verdict_section(data: ReportData) -> Section:
    headline, *findings = disagreement_sentences(data) or _findings(data)
    if data.race and data.runs["disagreement"].notna().any():
        findings.append(race_extent(data.race))
    blocks: list[Block] = [
        Paragraph(headline, "lead"),
        *map(Paragraph, findings),
        *(race_tables(data.race) if data.race else ()),
        *disagreement_tables(data),
        *reading_blocks(data),
        *_failures(data),
        *_left_out(data),
        *(Paragraph(text, "warning") for text in _cautions(data)),
        *(Paragraph(text, "note") for text in _skips(data.runs)),
        *model_notes(data),
    ]
    return Section("verdict", "Verdict", blocks)


def _findings(data: ReportData) -> list[str]:
    if data.race:
        runs = data.race.sheet.runs
        return [*race_sentences(data.race), *_steering(runs), *_parameters(runs)]
    if data.rankings:
        main = data.rankings[0]
        return [
            *_advice(main, others_are_apart=len(data.rankings) > 1),
            *_steering(main.runs),
            *_parameters(main.runs),
        ]
    if data.runs.empty:
        return ["No run has finished yet."]
    if (data.runs["status"] == "skipped").all():
        return ["Every run was skipped, so there is nothing to rank."]
    if data.results.stopped_runs:
        return ["The runs of a race cannot be ranked until stop=all has completed them."]
    return ["No solver got through a run, so there is nothing to rank."]


def _advice(main: Ranking, *, others_are_apart: bool) -> list[str]:
    """A fast rough answer is no win over an exact one, so the exact ones meet among themselves."""
    rough = rough_contenders(main.runs)
    exact = main.runs[~main.runs["contender"].isin(list(rough))]
    ranking = Ranking(exact, main.conventions) if len(exact) else main
    sentences = advice_sentences(ranking, others_are_apart=others_are_apart)
    for contender, error in rough.items():
        time = rounded(main.summary["sgm_time"][contender])
        standing = "; it is left out of this verdict" if len(exact) else ""
        sentences.append(
            f"{contender} takes {time} s a run, but its answers are rough, with errors of up to "
            f"{magnitude(error)}{standing}."
        )
    return sentences


def _steering(runs: pd.DataFrame) -> Iterator[str]:
    """A ranking of solvers must not pass for one of their defaults when it is not."""
    ran_by_default = runs["solver"].isin(runs.loc[runs["strategy"] == "default", "solver"])
    steered = runs[(runs["strategy_params"] != "") & ~ran_by_default]
    solvers_by_strategies: dict[str, list[str]] = {}
    for solver, own in steered.groupby("solver"):
        strategies = listed(f"strategy={name}" for name in sorted(set(own["strategy"])))
        solvers_by_strategies.setdefault(strategies, []).append(maker_name(str(solver)))
    for strategies, solvers in solvers_by_strategies.items():
        yield (
            f"{listed(sorted(solvers), most=8)} ran under {strategies}, not under default "
            "settings; strategy=default gives those."
        )


def _parameters(runs: pd.DataFrame) -> Iterator[str]:
    """Those that vary stand in the contenders' labels."""
    alike = runs[runs.groupby("solver")["params"].transform("nunique") == 1]
    settings = [f"{solver} with {params}" for solver, params in _by_solver(alike, "params")]
    if settings:
        yield f"Parameters were set: {listed(settings)}."


def _failures(data: ReportData) -> Iterator[Block]:
    failed = data.runs[data.runs["status"].isin(FAILURES)]
    if failed.empty:
        return
    is_timed = failed.index.isin(timed_runs(data.runs).index)
    untimed = failed[~is_timed]
    if len(untimed):
        contenders = listed(sorted(set(untimed["contender"])))
        yield Paragraph(
            f"{contenders} failed to start or did nothing but crash, in "
            f"{counted(len(untimed), 'run')}. Those runs say nothing of speed, and are not ranked.",
            "warning",
        )
    counts = failed.loc[is_timed, "status"].value_counts()
    endings = {"invalid": "failed a check", "error": "crashed or ended in an error"}
    told = [
        f"{counted(counts[status], 'run')} {ending}"
        for status, ending in endings.items()
        if status in counts
    ]
    if told:
        yield Paragraph(f"{listed(told)}. Each counts as unsolved, at the time limit.", "warning")
    headers = ["Instance", "Contender", "Seed", "Status", "Claim", "At fault", "Cause"]
    rows = [_failure_row(run) for run in failed.head(_MOST_FAILURES).to_dict("records")]
    note = f"The first {len(rows)}; results.csv has them all." if len(failed) > len(rows) else ""
    yield Table("failures", "Invalid and crashed runs", headers, rows, len(headers), note)


def _failure_row(run: dict[Any, Any]) -> list[str]:
    blame = [UNKNOWN, UNKNOWN]
    if run["status"] == "invalid":
        blame = [f"{run['claimed']}, {precise(run['objective'])}", run["fault"]]
    cause = run["message"][:_LONGEST_CAUSE]
    return [run["instance"], run["contender"], precise(run["seed"]), run["status"], *blame, cause]


def _left_out(data: ReportData) -> Iterator[Block]:
    files = sorted(data.results.left_out, key=lambda file: not file.refused)
    if not files:
        return
    style = "warning" if files[0].refused else "note"
    names = listed(file.file for file in files)
    noun = "model" if all(file.member for file in files) else "file"
    yield Paragraph(f"{counted(len(files), noun)} did not run: {names}.", style)
    rows = [[file.file, "refused" if file.refused else "left out", file.reason] for file in files]
    headers = [noun.title(), "Finding", "Cause"]
    yield Table("left-out", f"{noun.title()}s that did not run", headers, rows, len(headers))


def _cautions(data: ReportData) -> Iterator[str]:
    runs = data.runs
    doubts = runs.dropna(subset="reference_doubt").drop_duplicates("instance")
    for instance, doubt in zip(doubts["instance"], doubts["reference_doubt"], strict=True):
        yield f"On {instance}, {doubt}. That answer is set aside."
    if leaning := runs.loc[runs["reference_source"] == BRANCH_CUT_SOURCE, "instance"].nunique():
        yield (
            f"The known answer of {counted(leaning, 'instance')} comes from branch_cut, which "
            "solves its LPs with HiGHS. It is therefore not independent of every solver."
        )
    for message in data.results.unreadable:
        yield f"{message}; left out."
    yield from _race_cautions(data)
    if data.results.missing_runs and not data.race:
        missing = counted(data.results.missing_runs, "planned run")
        yield f"Unfinished: {missing} of the latest campaign did not take place yet."
    yield from _failed_proofs(runs)
    yield from _lost_profits(runs)
    yield from _unequal_machines(runs)
    yield from _unequal_settings(runs)
    yield from data.notes


def _race_cautions(data: ReportData) -> Iterator[str]:
    if data.why_no_race:
        yield f"With stop=decided no run could be spared, since {data.why_no_race}."
    if data.race:
        if others := len(data.runs) - len(data.race.sheet.runs):
            yield f"Not ranked: {counted(others, 'run')} of other campaigns than this race."
    elif stopped := len(data.results.stopped_runs & data.results.records.keys()):
        yield f"Not ranked: {counted(stopped, 'run')} of a race that stop=all has not completed."


def _failed_proofs(runs: pd.DataFrame) -> Iterator[str]:
    failed = runs[runs["certified"].eq(False) & ~runs["status"].isin(FAILURES)]
    for (contender, solved), own in failed.groupby(["contender", "solved"]):
        outcome = "Other evidence bears the claim out" if solved else "It counts as unsolved"
        instances = listed(sorted(set(own["instance"])))
        yield f"The proof of {contender} does not hold on {instances}. {outcome}."


def _lost_profits(runs: pd.DataFrame) -> Iterator[str]:
    for name, lossy in runs[runs["lost_profit"] > 0].groupby("formulation"):
        instances = counted(lossy["instance"].nunique(), "instance")
        worst = lossy.sort_values("lost_profit").iloc[-1]
        loss = f"{precise(worst['lost_profit'])} of {precise(worst['best_known'])}"
        yield (
            f"Formulation {name} lost profit on {instances}: it is narrower than the problem "
            f"there, as {worst['narrowing']}. On {worst['instance']} it loses {loss}. That is no "
            "solver's fault."
        )


def _unequal_machines(runs: pd.DataFrame) -> Iterator[str]:
    cpus = sorted(set(runs["cpu"]))
    if len(cpus) > 1:
        yield f"The runs come from different CPUs, so times may not compare: {listed(cpus)}."
    long_runs = runs[runs["time"] > _LEAST_SECONDS_TO_STARVE]
    starved = long_runs[long_runs["cpu_time"] < _FAIR_CPU_SHARE * long_runs["time"]]
    if len(starved):
        yield (
            f"{counted(len(starved), 'run')} had a CPU for under {_FAIR_CPU_SHARE:.0%} of the "
            "time: a busy machine has inflated the times."
        )


def _unequal_settings(runs: pd.DataFrame) -> Iterator[str]:
    milp = milp_runs(runs)
    differing = []
    for column, trait in TRAITS.items():
        # What has an axis of its own is meant to vary.
        if trait.plural and trait.axis == SOLVER and milp[column].nunique(dropna=False) > 1:
            differing.append(trait.plural)
    if differing:
        what = listed(differing)
        yield f"The runs have different {what}. Each setting is a contender of its own."
    for solver, limits in _by_solver(runs, "native_limits"):
        yield f"{solver} ran under a native limit of its own: {limits}."
    for solver, lack in _by_solver(runs, "lacks"):
        yield f"{solver} lacks the setting {lack}, and ran without it."


def _by_solver(runs: pd.DataFrame, column: str) -> list[tuple[str, str]]:
    """Each solver's name with each text that it has in the column."""
    distinct = sorted(set(zip(runs["solver"], runs[column], strict=True)))
    return [(maker_name(solver), text) for solver, text in distinct if text]


def _skips(runs: pd.DataFrame) -> Iterator[str]:
    skipped = runs[runs["status"] == "skipped"]
    # Solvers that skipped for one reason share a line.
    settings = ["solver", "formulation", "lp_method", "start", "threads"]
    reasons = skipped.groupby(settings)["message"].transform("first")
    for (formulation, reason), own in skipped.groupby(["formulation", reasons]):
        who = listed(sorted(map(maker_name, set(own["solver"]))))
        if formulation not in (NOT_APPLICABLE, MPS_FORMULATION):
            who += f" with formulation {formulation}"
        yield f"{who} skipped {counted(len(own), 'run')}. On {own['instance'].iloc[0]}: {reason}."
