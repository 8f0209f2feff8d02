"""Whether the paper's strategy helped, and how faithfully each solver mirrors each strategy."""

from collections.abc import Iterator

import pandas as pd

from icftosp.analysis.effects import strategy_effects
from icftosp.analysis.measures import Scale
from icftosp.analysis.significance import Contrast
from icftosp.analysis.table import milp_runs
from icftosp.analysis.traits import TRAITS
from icftosp.prose import listed
from icftosp.report.data import ReportData
from icftosp.report.document import Block, Paragraph, Section, Table
from icftosp.report.wording import (
    MEASURE_NAMES,
    effect,
    interval,
    p_value,
    percent,
    rounded,
    undecided,
    whole,
)
from icftosp.solvers.facts import maker_name

_SENTENCES = {
    "helped": "The paper's strategy helped {}.",
    "hurt": "The paper's strategy hurt {}.",
    "too close to call": "For {}, the paper's strategy and the default are too close to call.",
    "too few instances": "For {} there are too few instances to tell.",
}
_MIRRORING = """
    solver strategy node_rule node_fidelity branching_rule branching_fidelity strategy_params
    """.split()


def strategy_section(data: ReportData) -> Section:
    milp = milp_runs(data.runs)
    if milp.empty:
        return Section("strategies", "Strategies")
    return Section("strategies", "Strategies", [*_effects(data), _fidelity(milp)])


def _effects(data: ReportData) -> Iterator[Block]:
    if not data.rankings:
        return
    main = data.rankings[0]
    scale = main.integral_scale if main.why_quality else main.scales[0]
    effects = strategy_effects(data.comparable_runs, scale, data.conventions)
    has_books = data.runs["orders"].notna().any()
    if effects:
        yield Paragraph(" ".join(_sentences(effects)))
        yield _effect_table(effects, scale)
    elif has_books and not {"paper", "default"} <= set(data.runs["strategy"]):
        hint = "To learn whether the paper's strategy helps, run strategy=[paper,default]."
        yield Paragraph(hint, "note")


def _name(pair: Contrast) -> str:
    return pair.a.replace(f" / {TRAITS['strategy'].word('paper')}", "")


def _finding(pair: Contrast) -> str:
    if not pair.significant:
        return undecided(pair)
    return "helped" if pair.effect < pair.scale.neutral else "hurt"


def _sentences(effects: list[Contrast]) -> Iterator[str]:
    for finding, sentence in _SENTENCES.items():
        names = [_name(pair) for pair in effects if _finding(pair) == finding]
        if names:
            yield sentence.format(listed(names))


def _effect_table(effects: list[Contrast], scale: Scale) -> Table:
    shown = rounded if scale.shift else percent
    rows = []
    for pair in effects:
        means = [shown(scale.figures(side.mean())) for side in pair.values]
        evidence = [effect(pair), interval(pair), p_value(pair)]
        rows.append([_name(pair), _finding(pair), whole(pair.instances), *means, *evidence])
    comparison = "Ratio" if scale.shift else "Difference"
    headers = ["Solver", "Finding", "Instances", "Paper", "Default", comparison, "Interval", "p"]
    note = (
        f"A {comparison.lower()} below {scale.neutral} favours the paper's strategy. The p values "
        "are corrected for the rows of this table alone, so it may find what the stricter verdict "
        "leaves open."
    )
    title = f"The paper's strategy against each default, on {MEASURE_NAMES[scale.name]}"
    if scale.shift:
        title += " (s)"
    return Table("strategy-effect", title, headers, rows, text_columns=2, note=note)


def _fidelity(milp: pd.DataFrame) -> Table:
    mirrorings = milp[_MIRRORING].drop_duplicates().sort_values(_MIRRORING)
    rows = [
        [
            maker_name(run["solver"]),
            run["strategy"],
            _rule(run["node_rule"], run["node_fidelity"]),
            _rule(run["branching_rule"], run["branching_fidelity"]),
            run["strategy_params"] or "none",
        ]
        for run in mirrorings.to_dict("records")
    ]
    title = "How faithfully each solver mirrors each strategy"
    headers = ["Solver", "Strategy", "Node selection", "Branching", "Native parameters"]
    note = "Where a rule is unavailable, the solver keeps its own."
    return Table("fidelity", title, headers, rows, text_columns=len(headers), note=note)


def _rule(rule: str, fidelity: str) -> str:
    return "solver's default" if rule == "default" else f"{rule.replace('_', ' ')}: {fidelity}"
