"""Whether the paper's strategy helped, and how faithfully each solver mirrors each strategy."""

from collections.abc import Iterator

import pandas as pd

from icftosp.analysis.strategy_effect import strategy_effects
from icftosp.analysis.table import milp_runs
from icftosp.report.data import ReportData
from icftosp.report.document import Block, Paragraph, Section, Table
from icftosp.report.wording import interval, listed, p_value, rounded, whole


def strategy_section(data: ReportData) -> Section:
    milp = milp_runs(data.runs)
    return Section("strategies", "Strategies", [*_effects(data), _fidelity(milp)] if len(milp) else [])


def _effects(data: ReportData) -> Iterator[Block]:
    effects = strategy_effects(data.runs, data.conventions)
    if not effects:
        yield Paragraph("To learn whether the paper's strategy helps, run strategy=[paper,default].", "note")
        return
    rows, findings = [], dict[str, list[str]]()
    for effect in effects:
        pair, summary = effect.contrast, effect.ranking.summary
        finding = "too close to call" if pair.enough else "too few instances"
        if pair.significant:
            finding = "helped" if pair.ratio < 1 else "hurt"
        name = pair.a.replace(" / paper strategy", "").replace("paper strategy", effect.ranking.runs["solver"].iloc[0])
        findings.setdefault(finding, []).append(name)
        times = [rounded(summary["sgm_time"][side]) for side in (pair.a, pair.b)]
        rows.append([name, finding, whole(pair.instances), *times, rounded(pair.ratio), interval(pair), p_value(pair)])
    wording = {
        "helped": "The paper's strategy helped {}.",
        "hurt": "The paper's strategy slowed {} down.",
        "too close to call": "For {}, the paper's strategy and the default are too close to call.",
        "too few instances": "For {} there are too few instances to tell.",
    }
    yield Paragraph(" ".join(text.format(listed(findings[key])) for key, text in wording.items() if key in findings))
    headers = ["Solver", "Finding", "Instances", "Paper (s)", "Default (s)", "Ratio", "Interval", "p"]
    note = "A ratio below 1 favours the paper's strategy. The tests are Holm-corrected over this table."
    yield Table("strategy-effect", "The paper's strategy against each default", headers, rows, 2, note)


def _fidelity(milp: pd.DataFrame) -> Table:
    def half(rule: str, fidelity: str) -> str:
        return "solver's default" if rule == "default" else f"{rule.replace('_', ' ')}: {fidelity}"

    columns = [
        "solver",
        "strategy",
        "node_rule",
        "node_fidelity",
        "branching_rule",
        "branching_fidelity",
        "strategy_params",
    ]
    rows = [
        [solver, strategy, half(nodes, node_fidelity), half(branching, branching_fidelity), params or "none"]
        for solver, strategy, nodes, node_fidelity, branching, branching_fidelity, params in sorted(
            milp[columns].drop_duplicates().to_numpy().tolist()
        )
    ]
    headers = ["Solver", "Strategy", "Node selection", "Branching", "Native parameters"]
    note = "Where a rule is unavailable, the solver keeps its own."
    return Table("fidelity", "How faithfully each solver mirrors each strategy", headers, rows, len(headers), note)
