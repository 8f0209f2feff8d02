"""The ranking section."""

from collections.abc import Iterator

import pandas as pd

from icftosp.analysis.measures import BOUND_GAP
from icftosp.analysis.ranking import Ranking
from icftosp.analysis.variability import variability, without_one_method
from icftosp.prose import counted
from icftosp.report.data import ReportData
from icftosp.report.document import Block, Section, Table
from icftosp.report.wording import (
    MEASURE_NAMES,
    UNKNOWN,
    effect,
    interval,
    p_value,
    percent,
    rounded,
    whole,
)

_MOST_PAIRS = 45


def ranking_section(data: ReportData) -> Section:
    blocks: list[Block] = []
    for number, ranking in enumerate(data.rankings):
        ending = f"-{number + 1}" if number else ""
        scope = f"on {counted(len(ranking.times), 'instance')}"
        if number:
            scope += ", with the contenders that ran only some"
        if ranking.scales[0].name == "time":
            blocks.append(_times(ranking, f"ranking{ending}", f"Gap and time {scope}"))
        else:
            blocks.append(_quality(ranking, f"ranking{ending}", f"Solutions and bounds {scope}"))
            if not number and ranking.summary["ranked_solved"].any():
                blocks.append(_times(ranking, "times", f"Gap and time {scope}"))
    if data.rankings:
        main = data.rankings[0]
        blocks += [*_shuffles(main), *_integrals(main), *_brackets(main), *_pairs(main)]
    return Section("ranking", "Ranking", blocks)


def _solved(row: "pd.Series[float]") -> str:
    return f"{row['ranked_solved']:.0f}/{row['ranked_runs']:.0f}"


def _times(ranking: Ranking, name: str, title: str) -> Table:
    summary, conventions = (
        ranking.summary.sort_values("sgm_time", kind="stable"),
        ranking.conventions,
    )
    rows = [
        [
            str(contender),
            _solved(row),
            rounded(row["sgm_time"]),
            f"{rounded(row['relative_time'])}×",
            whole(row["sgm_nodes"]),
            percent(row["mean_gap"]),
        ]
        for contender, row in summary.iterrows()
    ]
    headers = ["Contender", "Solved", "Time (s)", "Relative", "Nodes", "Mean gap"]
    note = f"Time is a geometric mean, shifted by {conventions.time_shift:g} s."
    if (ranking.solved < 1).any(axis=None):
        note += " An unsolved run counts at the time limit."
    if len(summary) > 1:
        time, solved = ranking.virtual_best_time, (ranking.solved == 1).any(axis=1)
        relative, gap = (
            f"{rounded(time / summary['sgm_time'].iloc[0])}×",
            percent(ranking.gaps.min(axis=1).mean()),
        )
        rows.append(
            [
                "(virtual best)",
                f"{solved.sum()}/{len(solved)}",
                rounded(time),
                relative,
                UNKNOWN,
                gap,
            ]
        )
        note += " The virtual best takes the best contender on each instance."
    if summary["sgm_nodes"].isna().all():
        for row in (headers, *rows):
            del row[4]
    else:
        note += f" Nodes are a geometric mean too, shifted by {conventions.node_shift:g}"
        everywhere = ranking.solved_by_all
        note += (
            "."
            if everywhere.all()
            else f", over the {counted(everywhere.sum(), 'instance')} that all solved."
        )
    return Table(name, title, headers, rows, note=note)


def _quality(ranking: Ranking, name: str, title: str) -> Table:
    bound_gaps = ranking.values(BOUND_GAP).mean()
    rows = [
        [
            str(contender),
            _solved(row),
            percent(row["mean_primal_gap"]),
            rounded(row["sgm_primal_integral"]),
            percent(bound_gaps[str(contender)]),
        ]
        for contender, row in ranking.summary.iterrows()
    ]
    note = (
        "The solution gap lies between a run's checked solution and the best known one, and the bound gap between its "
        "bound and that solution; each is 100% where the run has none. The primal integral adds up the solution gap "
        f"over time. Its mean is geometric, shifted by {ranking.integral_scale.shift:g} s."
    )
    return Table(
        name,
        title,
        ["Contender", "Solved", "Solution gap", "Primal integral (s)", "Bound gap"],
        rows,
        note=note,
    )


def _shuffles(ranking: Ranking) -> Iterator[Table]:
    spread = variability(ranking.runs)
    if spread.empty:
        return
    rows = [
        [
            name,
            *(UNKNOWN if pd.isna(factor) else f"{rounded(factor)}×" for factor in spread.loc[name]),
        ]
        for name in ranking.contenders
        if name in spread.index
    ]
    headers = [
        "Contender",
        "Time, typical",
        "Time, worst",
        "Iterations, typical",
        "Iterations, worst",
    ]
    note = (
        f"Each instance gives a factor: the largest figure over the smallest, among "
        f"{ranking.runs['permutation'].nunique()} shuffles of its model under one seed. Typical is the median factor. "
        "On a single instance, a smaller difference between two contenders means little."
    )
    if without_one_method(ranking.runs).any():
        note += (
            " Counts of different methods do not compare, so iterations are left out where the "
            "shuffles are not known to have used one LP method."
        )
    yield Table("shuffles", "How much a shuffle moves each contender", headers, rows, note=note)


def _integrals(ranking: Ranking) -> Iterator[Table]:
    summary = ranking.summary
    headers = ["Contender", "Primal integral (s)", "Primal-dual integral (s)"]
    rows = [
        [str(name), rounded(row["primal_integral"]), rounded(row["primal_dual_integral"])]
        for name, row in summary.iterrows()
    ]
    title, note = (
        "Integrals",
        "Arithmetic means. They are smaller the sooner good solutions, and good bounds, come.",
    )
    if summary["fastest_seed"].notna().any():
        headers.append("Time by seed (s)")
        for row, fastest, slowest in zip(
            rows, summary["fastest_seed"], summary["slowest_seed"], strict=True
        ):
            row.append(UNKNOWN if pd.isna(fastest) else f"{rounded(fastest)}–{rounded(slowest)}")
        title, note = (
            f"{title} and spread across seeds",
            f"{note} The range spans the seeds' mean times.",
        )
    yield Table("integrals", title, headers, rows, note=note, detail=True)


def _brackets(ranking: Ranking) -> Iterator[Table]:
    brackets = ranking.brackets
    if brackets and len(ranking.times) > 1:
        headers = ["Contender", *(f"{bracket.name}: {bracket.instances}" for bracket in brackets)]
        rows = [
            [name, *(rounded(bracket.sgm_time[name]) for bracket in brackets)]
            for name in ranking.contenders
        ]
        note = (
            "Mean time in seconds; each heading ends in its number of instances. [t, limit] holds those that some "
            "contender solved and some contender needed t seconds for."
        )
        yield Table("brackets", "Time by difficulty", headers, rows, note=note, detail=True)


def _pairs(ranking: Ranking) -> Iterator[Table]:
    if len(ranking.times) < 2 or len(ranking.contenders) < 2:
        return
    for number, scale in enumerate(ranking.scales):
        pairs = ranking.contrasts(scale)
        rows = [
            [
                pair.a,
                pair.b,
                "worse"
                if pair.significant
                else "too close to call"
                if pair.enough
                else "too few instances",
                effect(pair),
                interval(pair),
                p_value(pair),
            ]
            for pair in (
                pairs if len(pairs) <= _MOST_PAIRS else pairs[: len(ranking.contenders) - 1]
            )
        ]
        level = f"{1 - ranking.conventions.significance:.0%}"
        headers = [
            "Contender",
            "Against",
            "Finding",
            "Ratio" if scale.shift else "Difference",
            f"{level} interval",
            "p",
        ]
        note = (
            "The p values are from Wilcoxon signed-rank tests by instance, corrected for the number of comparisons "
            "(but for a winner's, who must pass them all). "
            "The intervals are from a bootstrap over the instances, and are not corrected."
        )
        name = f"pairs-{number + 1}" if number else "pairs"
        yield Table(
            name,
            f"Pairwise comparisons on {MEASURE_NAMES[scale.name]}",
            headers,
            rows,
            3,
            note,
            detail=True,
        )
