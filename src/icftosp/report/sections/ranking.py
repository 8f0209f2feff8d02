"""The ranking section."""

from collections.abc import Iterator

import pandas as pd

from icftosp.analysis.ranking import Ranking
from icftosp.report.data import ReportData
from icftosp.report.document import Block, Section, Table
from icftosp.report.wording import UNKNOWN, counted, interval, p_value, percent, rounded, whole

_MOST_PAIRS = 45


def ranking_section(data: ReportData) -> Section:
    blocks: list[Block] = [_standings(ranking, number) for number, ranking in enumerate(data.rankings)]
    if data.rankings:
        blocks += _details(data.rankings[0])
    return Section("ranking", "Ranking", blocks)


def _standings(ranking: Ranking, number: int) -> Table:
    summary, conventions = ranking.summary, ranking.conventions
    rows = [
        [
            str(name),
            f"{row['ranked_solved']:.0f}/{row['ranked_runs']:.0f}",
            rounded(row["sgm_time"]),
            f"{rounded(row['relative_time'])}×",
            whole(row["sgm_nodes"]),
            percent(row["mean_gap"]),
        ]
        for name, row in summary.iterrows()
    ]
    if len(summary) > 1:
        time, solved = ranking.virtual_best_time, (ranking.solved == 1).any(axis=1)
        relative, gap = time / summary["sgm_time"].iloc[0], ranking.gaps.min(axis=1).mean()
        rows.append(
            [
                "(virtual best)",
                f"{solved.sum()}/{len(solved)}",
                rounded(time),
                f"{rounded(relative)}×",
                UNKNOWN,
                percent(gap),
            ]
        )
    instances = counted(len(ranking.times), "instance")
    title = f"With contenders that ran only some instances: {instances}" if number else f"Gap and time on {instances}"
    shifts = f"{conventions.time_shift:g} s and {conventions.node_shift:g}"
    note = (
        f"Time and nodes are shifted geometric means (shifts {shifts}). An "
        f"unsolved run counts at the time limit. Nodes cover the {counted(ranking.solved_by_all.sum(), 'instance')} "
        "that all solved."
    )
    if len(summary) > 1:
        note += " The virtual best takes the best contender on each instance."
    headers = ["Contender", "Solved", "Time (s)", "Relative", "Nodes", "Mean gap"]
    return Table(f"ranking-{number + 1}" if number else "ranking", title, headers, rows, note=note)


def _details(ranking: Ranking) -> Iterator[Table]:
    rows = [
        [
            str(name),
            rounded(row["primal_integral"]),
            rounded(row["primal_dual_integral"]),
            UNKNOWN
            if pd.isna(row["fastest_seed"])
            else f"{rounded(row['fastest_seed'])}–{rounded(row['slowest_seed'])}",
        ]
        for name, row in ranking.summary.iterrows()
    ]
    headers = ["Contender", "Primal integral (s)", "Primal-dual integral (s)", "Time by seed (s)"]
    note = "Smaller integrals mean good solutions, and good bounds, sooner. The range spans the seeds' means."
    yield Table("integrals", "Integrals and spread across seeds", headers, rows, note=note, detail=True)

    if len(ranking.times) < 2:  # the rest would repeat the ranking
        return

    if brackets := ranking.brackets:
        headers = ["Contender", *(f"{bracket.name}: {bracket.instances}" for bracket in brackets)]
        rows = [[name, *(rounded(bracket.sgm_time[name]) for bracket in brackets)] for name in ranking.contenders]
        note = (
            "Mean time in seconds; each heading ends in its number of instances. [t, limit] holds those that some "
            "contender solved and some contender needed t seconds for."
        )
        yield Table("brackets", "Time by difficulty", headers, rows, note=note, detail=True)

    if pairs := ranking.contrasts:
        shown = pairs if len(pairs) <= _MOST_PAIRS else pairs[: len(ranking.contenders) - 1]
        rows = [
            [
                pair.a,
                pair.b,
                "slower" if pair.significant else "too close to call" if pair.enough else "too few instances",
                rounded(pair.ratio),
                interval(pair),
                p_value(pair),
            ]
            for pair in shown
        ]
        headers = [
            "Contender",
            "Against",
            "Finding",
            "Time ratio",
            f"{1 - ranking.conventions.significance:.0%} interval",
            "p",
        ]
        note = (
            f"Wilcoxon signed-rank tests by instance, Holm-corrected over {counted(len(pairs), 'pair')}. "
            "Intervals are from a bootstrap over instances."
        )
        yield Table("pairs", "Pairwise comparisons", headers, rows, 3, note, detail=True)
