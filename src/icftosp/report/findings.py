"""The sections on strategies and on formulations."""

from collections.abc import Iterator

import pandas as pd

from icftosp.analysis.strategy_effect import strategy_effects
from icftosp.report.document import (
    UNKNOWN,
    Block,
    Paragraph,
    Section,
    Table,
    listed,
    percent,
    precise,
    rounded,
    whole,
)
from icftosp.report.study import Study
from icftosp.report.verdict import interval, p_value
from icftosp.results.record import MPS_FORMULATION

_MOST_LOSSES = 20


def strategy_section(study: Study) -> Section:
    milp = study.runs[study.runs["seed"].notna()]
    return Section("strategies", "Strategies", [*_effects(study), _fidelity(milp)] if len(milp) else [])


def _effects(study: Study) -> Iterator[Block]:
    effects = strategy_effects(study.runs, study.method)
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


def formulation_section(study: Study) -> Section:
    runs = study.runs
    models = runs[runs["model_digest"].notna()].drop_duplicates(["instance", "formulation", "revision"])
    blocks = [*_sizes(models), *_reach(runs), *_losses(runs)] if len(models) else []
    return Section("formulations", "Formulations", list(blocks))


def _sizes(models: pd.DataFrame) -> Iterator[Table]:
    models = models.assign(
        name=models["formulation"].where(
            models["revision"] == 1, models["formulation"] + " revision " + models["revision"].astype(str)
        ),
        lp_gap=(models["lp_bound"] - models["best_known"]).abs() / models[["lp_bound", "best_known"]].abs().max(axis=1),
    )
    # Means over different instances would not compare.
    builds = models.groupby("instance")["name"].transform("size")
    common = models[(builds == builds.max()) | (models["formulation"] == MPS_FORMULATION)]
    gapless = common.loc[common["lp_gap"].isna(), "instance"]
    rows = [
        [
            str(name),
            whole(len(group)),
            *(whole(group[size].mean()) for size in ("rows", "columns", "nonzeros")),
            rounded(1000 * group["build_time"].mean()),
            rounded(group.loc[~group["instance"].isin(gapless), "lp_bound"].mean()),
            percent(group.loc[~group["instance"].isin(gapless), "lp_gap"].mean()),
        ]
        for name, group in common.groupby("name")
    ]
    headers = ["Formulation", "Instances", "Rows", "Columns", "Non-zeros", "Build (ms)", "LP bound", "LP gap"]
    note = (
        "Means over the instances built in every formulation. The LP gap lies between the relaxation's bound and the "
        "best known objective, on the instances where both are known for all."
    )
    yield Table("formulations", "Size and LP bound", headers, rows, note=note)


def _reach(runs: pd.DataFrame) -> Iterator[Table]:
    if runs["orders"].nunique() < 2:
        return
    rows = []
    for name, own in runs.groupby("contender"):
        share = own.groupby("orders")["solved"].mean()
        sizes = share.index[share > 0].max(), share.index[(share == 1).cummin()].max()
        time = own.loc[own["solved"] & (own["orders"] == sizes[0]), "time"].mean()
        rows.append([str(name), whole(sizes[0]), rounded(time), whole(sizes[1])])
    headers = ["Contender", "Largest proved (orders)", "Mean time there (s)", "All proved up to"]
    yield Table("reach", "The largest instance proved within the limits", headers, rows)


def _losses(runs: pd.DataFrame) -> Iterator[Table]:
    narrow = runs[runs["narrowing"].notna()].sort_values("lost_profit", ascending=False)
    narrow = narrow.drop_duplicates(["instance", "formulation"])
    if narrow.empty:
        return
    rows = [
        [
            run["instance"],
            run["formulation"],
            run["narrowing"],
            precise(run["best_known"]),
            precise(run["lost_profit"]),
        ]
        for run in narrow.head(_MOST_LOSSES).to_dict("records")
    ]
    note = f"{len(narrow)} in all, the largest losses first. {UNKNOWN} means that no run settled the loss."
    headers = ["Instance", "Formulation", "Why", "Best known", "Profit lost"]
    yield Table("lost-profit", "Where a formulation is narrower than the problem", headers, rows, 3, note)
