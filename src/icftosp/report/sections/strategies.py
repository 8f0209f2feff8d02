"""Whether the paper's strategy helped, and how faithfully each solver mirrors each strategy."""

from collections.abc import Iterator

import pandas as pd

from icftosp.analysis.strategy_effect import strategy_effects
from icftosp.analysis.table import milp_runs
from icftosp.prose import listed
from icftosp.report.data import ReportData
from icftosp.report.document import Block, Paragraph, Section, Table
from icftosp.report.wording import MEASURE_NAMES, effect, interval, p_value, percent, rounded, whole
from icftosp.solvers.facts import maker_name


def strategy_section(data: ReportData) -> Section:
    milp = milp_runs(data.runs)
    return Section(
        "strategies", "Strategies", [*_effects(data), _fidelity(milp)] if len(milp) else []
    )


def _effects(data: ReportData) -> Iterator[Block]:
    if not data.rankings:
        return
    main = data.rankings[0]
    scale = main.integral_scale if main.why_quality else main.scales[0]
    effects = strategy_effects(data.runs, scale, data.conventions)
    if not effects:
        if not {"paper", "default"} <= set(data.runs["strategy"]):
            yield Paragraph(
                "To learn whether the paper's strategy helps, run strategy=[paper,default].", "note"
            )
        return
    rows, findings = [], dict[str, list[str]]()
    for pair in effects:
        finding = "too close to call" if pair.enough else "too few instances"
        if pair.significant:
            finding = "helped" if pair.effect < scale.neutral else "hurt"
        name = pair.a.replace(" / paper strategy", "")
        findings.setdefault(finding, []).append(name)
        means = map(
            rounded if scale.shift else percent,
            (scale.figures(side.mean()) for side in pair.values),
        )
        rows.append(
            [
                name,
                finding,
                whole(pair.instances),
                *means,
                effect(pair),
                interval(pair),
                p_value(pair),
            ]
        )
    wording = {
        "helped": "The paper's strategy helped {}.",
        "hurt": "The paper's strategy hurt {}.",
        "too close to call": "For {}, the paper's strategy and the default are too close to call.",
        "too few instances": "For {} there are too few instances to tell.",
    }
    yield Paragraph(
        " ".join(
            text.format(listed(findings[key])) for key, text in wording.items() if key in findings
        )
    )
    comparison = "Ratio" if scale.shift else "Difference"
    headers = ["Solver", "Finding", "Instances", "Paper", "Default", comparison, "Interval", "p"]
    note = (
        f"A {comparison.lower()} below {scale.neutral} favours the paper's strategy. The p values are corrected for "
        "the rows of this table alone, so it may find what the stricter verdict leaves open."
    )
    title = f"The paper's strategy against each default, on {MEASURE_NAMES[scale.name]}"
    yield Table("strategy-effect", f"{title} (s)" if scale.shift else title, headers, rows, 2, note)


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
        [
            maker_name(solver),
            strategy,
            half(nodes, node_fidelity),
            half(branching, branching_fidelity),
            params or "none",
        ]
        for solver, strategy, nodes, node_fidelity, branching, branching_fidelity, params in sorted(
            milp[columns].drop_duplicates().to_numpy().tolist()
        )
    ]
    headers = ["Solver", "Strategy", "Node selection", "Branching", "Native parameters"]
    note = "Where a rule is unavailable, the solver keeps its own."
    return Table(
        "fidelity",
        "How faithfully each solver mirrors each strategy",
        headers,
        rows,
        len(headers),
        note,
    )
