"""The ranking section."""

from collections.abc import Iterator

import pandas as pd

from icftosp.analysis.measures import BOUND_GAP
from icftosp.analysis.ranking import Ranking
from icftosp.analysis.significance import Contrast
from icftosp.analysis.table import lacks_bound
from icftosp.analysis.variability import variability, without_one_method
from icftosp.prose import counted
from icftosp.report.data import ReportData
from icftosp.report.document import Block, Section, Table
from icftosp.report.wording import (
    MEASURE_NAMES,
    NO_BOUND,
    UNKNOWN,
    effect,
    interval,
    p_value,
    percent,
    rounded,
    undecided,
    whole,
)

_MOST_PAIRS = 45
"""Of more, only those with the leader are listed."""


def ranking_section(data: ReportData) -> Section:
    if not data.rankings:
        return Section("ranking", "Ranking")
    main, *further = data.rankings
    blocks: list[Block] = [_standings(main, "ranking", _scope(main))]
    if not main.on_time and main.summary["ranked_solved"].any():
        blocks.append(_times(main, "times", _scope(main)))
    for number, ranking in enumerate(further, 2):
        others = "were dropped or set aside" if data.race else "ran only some"
        scope = f"{_scope(ranking)}, with the contenders that {others}"
        blocks.append(_standings(ranking, f"ranking-{number}", scope))
    blocks += [*_shuffles(main), _integrals(main), *_brackets(main)]
    if not data.race:
        blocks += _pairs(main)
    return Section("ranking", "Ranking", blocks)


def _scope(ranking: Ranking) -> str:
    return f"on {counted(len(ranking.times), 'instance')}"


def _standings(ranking: Ranking, name: str, scope: str) -> Table:
    return _times(ranking, name, scope) if ranking.on_time else _quality(ranking, name, scope)


def _solved(row: "pd.Series[float]") -> str:
    return f"{row['ranked_solved']:.0f}/{row['ranked_runs']:.0f}"


def _factor(value: float) -> str:
    return UNKNOWN if pd.isna(value) else f"{rounded(value)}×"


def _boundless(ranking: Ranking) -> set[str]:
    """The methods that gave no bound in any run."""
    runs = ranking.runs
    with_bound = set(runs.loc[runs["bound"].notna(), "contender"])
    return set(runs.loc[lacks_bound(runs), "contender"]) - with_bound


def _times(ranking: Ranking, name: str, scope: str) -> Table:
    summary = ranking.summary.sort_values("sgm_time", kind="stable")
    boundless = _boundless(ranking)
    rows = [
        {
            "Contender": str(contender),
            "Solved": _solved(row),
            "Time (s)": rounded(row["sgm_time"]),
            "Relative": _factor(row["relative_time"]),
            "Nodes": whole(row["sgm_nodes"]),
            "Mean gap": NO_BOUND if contender in boundless else percent(row["mean_gap"]),
        }
        for contender, row in summary.iterrows()
    ]
    notes = [f"Time is a geometric mean, shifted by {ranking.conventions.time_shift:g} s."]
    if (ranking.solved < 1).any(axis=None):
        notes.append("An unsolved run counts at the time limit.")
    if len(summary) > 1:
        rows.append(_virtual_best(ranking))
        notes.append("The virtual best takes the best contender on each instance.")
    headers = list(rows[0])
    if summary["sgm_nodes"].isna().all():
        headers.remove("Nodes")
    else:
        notes.append(_nodes_note(ranking))
    cells = [[row[header] for header in headers] for row in rows]
    return Table(name, f"Gap and time {scope}", headers, cells, note=" ".join(notes))


def _virtual_best(ranking: Ranking) -> dict[str, str]:
    time = ranking.virtual_best_time
    solved = (ranking.solved == 1).any(axis=1)
    return {
        "Contender": "(virtual best)",
        "Solved": f"{solved.sum()}/{len(solved)}",
        "Time (s)": rounded(time),
        "Relative": _factor(time / ranking.summary["sgm_time"].min()),
        "Nodes": UNKNOWN,
        "Mean gap": percent(ranking.gaps.min(axis=1).mean()),
    }


def _nodes_note(ranking: Ranking) -> str:
    note = f"Nodes are a geometric mean too, shifted by {ranking.conventions.node_shift:g}"
    if ranking.solved_by_all.all():
        return f"{note}."
    return f"{note}, over the {counted(ranking.solved_by_all.sum(), 'instance')} that all solved."


def _quality(ranking: Ranking, name: str, scope: str) -> Table:
    bound_gaps = ranking.means(BOUND_GAP)
    boundless = _boundless(ranking)
    rows = [
        [
            str(contender),
            _solved(row),
            percent(row["mean_primal_gap"]),
            rounded(row["sgm_primal_integral"]),
            NO_BOUND if contender in boundless else percent(bound_gaps[str(contender)]),
        ]
        for contender, row in ranking.summary.iterrows()
    ]
    headers = ["Contender", "Solved", "Solution gap", "Primal integral (s)", "Bound gap"]
    note = (
        "The solution gap lies between a run's checked solution and the best known one, and the "
        "bound gap between its bound and that solution; each is 100% where the run has none. The "
        "primal integral adds up the solution gap over time. Its mean is geometric, shifted by "
        f"{ranking.integral_scale.shift:g} s."
    )
    return Table(name, f"Solutions and bounds {scope}", headers, rows, note=note)


def _shuffles(ranking: Ranking) -> Iterator[Table]:
    spread = variability(ranking.runs)
    if spread.empty:
        return
    factors = dict(zip(spread.index, spread.to_numpy().tolist(), strict=True))
    rows = [[name, *map(_factor, factors[name])] for name in ranking.contenders if name in factors]
    headers = ["Contender", "Time, typical", "Time, worst"]
    headers += ["Iterations, typical", "Iterations, worst"]
    note = (
        "Each instance gives a factor: the largest figure over the smallest, among "
        f"{ranking.runs['permutation'].nunique()} shuffles of its model under one seed. Typical is "
        "the median factor. On a single instance, a smaller difference between two contenders "
        "means little."
    )
    if without_one_method(ranking.runs).any():
        note += (
            " Counts of different methods do not compare, so iterations are left out where the "
            "shuffles are not known to have used one LP method."
        )
    yield Table("shuffles", "How much a shuffle moves each contender", headers, rows, note=note)


def _integrals(ranking: Ranking) -> Table:
    summary = ranking.summary
    title = "Integrals"
    headers = ["Contender", "Primal integral (s)", "Primal-dual integral (s)"]
    rows = [
        [str(name), rounded(row["primal_integral"]), rounded(row["primal_dual_integral"])]
        for name, row in summary.iterrows()
    ]
    note = "Arithmetic means. They are smaller the sooner good solutions, and good bounds, come."
    if summary["fastest_seed"].notna().any():
        title += " and spread across seeds"
        headers.append("Time by seed (s)")
        note += " The range spans the seeds' mean times."
        spans = summary[["fastest_seed", "slowest_seed"]].to_numpy()
        for row, (fastest, slowest) in zip(rows, spans, strict=True):
            row.append(UNKNOWN if pd.isna(fastest) else f"{rounded(fastest)}–{rounded(slowest)}")
    return Table("integrals", title, headers, rows, note=note, detail=True)


def _brackets(ranking: Ranking) -> Iterator[Table]:
    brackets = ranking.brackets
    if not brackets or len(ranking.times) < 2:
        return
    headers = ["Contender", *(f"{bracket.name}: {bracket.instances}" for bracket in brackets)]
    rows = [
        [name, *(rounded(bracket.sgm_time[name]) for bracket in brackets)]
        for name in ranking.contenders
    ]
    note = (
        "Mean time in seconds; each heading ends in its number of instances. [t, limit] holds "
        "those that some contender solved and some contender needed t seconds for."
    )
    yield Table("brackets", "Time by difficulty", headers, rows, note=note, detail=True)


def _pairs(ranking: Ranking) -> Iterator[Table]:
    if len(ranking.times) < 2 or len(ranking.contenders) < 2:
        return
    level = f"{1 - ranking.conventions.significance:.0%}"
    note = (
        "The p values are from Wilcoxon signed-rank tests by instance, corrected for the number of "
        "comparisons (but for a winner's, who must pass them all). The intervals are from a "
        "bootstrap over the instances, and are not corrected."
    )
    for number, scale in enumerate(ranking.scales, 1):
        pairs = ranking.contrasts(scale)
        if len(pairs) > _MOST_PAIRS:
            pairs = pairs[: len(ranking.contenders) - 1]
        comparison = "Ratio" if scale.shift else "Difference"
        yield Table(
            name="pairs" if number == 1 else f"pairs-{number}",
            title=f"Pairwise comparisons on {MEASURE_NAMES[scale.name]}",
            headers=["Contender", "Against", "Finding", comparison, f"{level} interval", "p"],
            rows=[_pair_row(pair) for pair in pairs],
            text_columns=3,
            note=note,
            detail=True,
        )


def _pair_row(pair: Contrast) -> list[str]:
    finding = "worse" if pair.significant else undecided(pair)
    return [pair.a, pair.b, finding, effect(pair), interval(pair), p_value(pair)]
