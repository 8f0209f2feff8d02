"""The first section: which contender to use, by how much it wins, how sure that is, and what went wrong."""

from collections.abc import Iterator

import pandas as pd

from icftosp.analysis.ranking import Ranking, timed_runs
from icftosp.analysis.table import milp_runs
from icftosp.prose import counted, listed
from icftosp.report.data import ReportData
from icftosp.report.document import Block, Paragraph, Section, Table
from icftosp.report.sections.advice import advice_sentences
from icftosp.report.sections.readings import reading_blocks
from icftosp.report.wording import precise
from icftosp.results.record import FAILURES, NOT_APPLICABLE
from icftosp.solvers.facts import maker_name

_MOST_FAILURES = 20
_SETTINGS = {
    "time_limit": "time limits", "node_limit": "node limits", "gap_limit": "gap limits",
    "memory_limit_mb": "memory limits", "threads": "thread counts",
}  # fmt: skip


def verdict_section(data: ReportData) -> Section:
    if data.rankings:
        lead, *rest = advice_sentences(data.rankings[0])
        rest += _settings(data.rankings[0])
    elif (data.runs["status"] == "skipped").all():
        lead, rest = "Every run was skipped, so there is nothing to rank.", []
    else:
        lead, rest = "No solver got through a run, so there is nothing to rank.", []
    if data.runs.empty:
        lead = "No run has finished yet."
    blocks: list[Block] = [Paragraph(lead, "lead"), *map(Paragraph, rest), *_failures(data)]
    blocks += _left_out(data)
    blocks += reading_blocks(data)
    blocks += [Paragraph(text, "warning") for text in (*_cautions(data), *data.notes)]
    blocks += [Paragraph(text, "note") for text in _skips(data)]
    return Section("verdict", "Verdict", blocks)


def _settings(ranking: Ranking) -> Iterator[str]:
    """A ranking of solvers must not pass for one of their defaults when it is not."""
    runs = ranking.runs
    steered = runs[runs["strategy_params"] != ""]
    if len(steered) and "default" not in set(runs["strategy"]):
        strategies = listed(f"strategy={name}" for name in sorted(set(steered["strategy"])))
        solvers = listed(sorted(map(maker_name, set(steered["solver"]))), 8)
        yield f"{solvers} ran under {strategies}, not under default settings; strategy=default gives those."
    # Parameters that vary stand in the contenders' labels.
    alike = runs[runs.groupby("solver")["params"].transform("nunique") == 1]
    if settings := [
        f"{maker_name(solver)} with {params}" for solver, params in _distinct(alike, "params")
    ]:
        yield f"Parameters were set: {listed(settings)}."


def _failures(data: ReportData) -> Iterator[Block]:
    failed = data.runs[data.runs["status"].isin(FAILURES)]
    if failed.empty:
        return
    untimed = failed.drop(timed_runs(data.runs).index, errors="ignore")
    if len(untimed):
        yield Paragraph(
            f"{listed(sorted(set(untimed['contender'])))} failed to start or did nothing but crash, in "
            f"{counted(len(untimed), 'run')}. Those runs say nothing of speed, and are not ranked.",
            "warning",
        )
    timed = failed.drop(untimed.index)
    if len(timed):
        invalid = int((timed["status"] == "invalid").sum())
        kinds = [
            (invalid, "failed a check"),
            (len(timed) - invalid, "crashed or ended in an error"),
        ]
        told = listed(f"{counted(count, 'run')} {what}" for count, what in kinds if count)
        yield Paragraph(f"{told}. Each counts as unsolved, at the time limit.", "warning")
    rows = [
        [
            run["instance"],
            run["contender"],
            precise(run["seed"]),
            run["status"],
            f"{run['claimed']}, {precise(run['objective'])}" if run["status"] == "invalid" else "–",
            run["fault"] if run["status"] == "invalid" else "–",
            run["message"][:300],
        ]
        for run in failed.head(_MOST_FAILURES).to_dict("records")
    ]
    headers = ["Instance", "Contender", "Seed", "Status", "Claim", "At fault", "Cause"]
    note = (
        f"The first {_MOST_FAILURES}; results.csv has them all."
        if len(failed) > _MOST_FAILURES
        else ""
    )
    yield Table("failures", "Invalid and crashed runs", headers, rows, len(headers), note)


def _left_out(data: ReportData) -> Iterator[Block]:
    files = sorted(data.results.left_out, key=lambda file: not file.refused)
    if not files:
        return
    style = "warning" if files[0].refused else "note"
    yield Paragraph(
        f"{counted(len(files), 'file')} did not run: {listed(file.file for file in files)}.", style
    )
    rows = [[file.file, "refused" if file.refused else "left out", file.reason] for file in files]
    yield Table("left-out", "Files that did not run", ["File", "Finding", "Cause"], rows, 3)


def _cautions(data: ReportData) -> Iterator[str]:
    runs = data.runs
    doubts = runs.dropna(subset="reference_doubt").drop_duplicates("instance")
    for instance, doubt in zip(doubts["instance"], doubts["reference_doubt"], strict=True):
        yield f"On {instance}, {doubt}. The file's answer is set aside."
    yield from (f"{message}; left out." for message in data.results.unreadable)
    if missing := data.results.missing_runs:
        yield f"Unfinished: {counted(missing, 'planned run')} of the latest campaign did not take place yet."
    for name, lossy in runs[runs["lost_profit"] > 0].groupby("formulation"):
        worst = lossy.sort_values("lost_profit").iloc[-1]
        yield (
            f"Formulation {name} lost profit on {counted(lossy['instance'].nunique(), 'instance')}: it is narrower "
            f"than the problem there, as {worst['narrowing']}. On {worst['instance']} it loses "
            f"{precise(worst['lost_profit'])} of {precise(worst['best_known'])}. That is no solver's fault."
        )
    if runs["cpu"].nunique() > 1:
        yield f"The runs come from different CPUs, so times may not compare: {listed(sorted(set(runs['cpu'])))}."
    if starved := int(((runs["time"] > 1) & (runs["cpu_time"] < 0.75 * runs["time"])).sum()):
        yield f"{counted(starved, 'run')} had a CPU for under 75% of the time: a busy machine has inflated the times."
    milp = milp_runs(runs)
    if differing := [
        words for column, words in _SETTINGS.items() if milp[column].nunique(dropna=False) > 1
    ]:
        yield f"The runs have different {listed(differing)}. Each setting is a contender of its own."
    for solver, limits in _distinct(runs, "native_limits"):
        yield f"{maker_name(solver)} ran under a native limit of its own: {limits}."
    for solver, lack in _distinct(runs, "lacks"):
        yield f"{maker_name(solver)} lacks the setting {lack}, and ran without it."


def _distinct(runs: pd.DataFrame, column: str) -> list[tuple[str, str]]:
    """Each solver with each text that it has in the column."""
    return sorted(
        {(solver, text) for solver, text in zip(runs["solver"], runs[column], strict=True) if text}
    )


def _skips(data: ReportData) -> Iterator[str]:
    skipped = data.runs[data.runs["status"] == "skipped"]
    # Solvers that skipped for one reason share a line.
    reasons = skipped.groupby(["solver", "formulation"])["message"].transform("first")
    for (formulation, reason), runs in skipped.groupby(["formulation", reasons]):
        solvers = listed(sorted(map(maker_name, set(runs["solver"]))))
        what = (
            solvers
            if formulation == NOT_APPLICABLE
            else f"{solvers} with formulation {formulation}"
        )
        yield f"{what} skipped {counted(len(runs), 'run')}. On {runs['instance'].iloc[0]}: {reason}."
