"""Our runs on the paper's example, beside what the paper printed."""

from collections.abc import Iterator

import pandas as pd

from icftosp.files import bundled
from icftosp.problem.instance_file import instance_digest, read_instance
from icftosp.prose import listed
from icftosp.report.data import ReportData
from icftosp.report.document import Block, Paragraph, Section, Table
from icftosp.report.wording import UNKNOWN, precise, rounded, whole
from icftosp.solvers.facts import maker_name

# Table 4 of C. Y. Huang, "Mathematical Modeling of the IC Final Testing Order Selection Problem":
# profit and seconds by node limit.
TABLE_4 = {
    1_000: (267, 2.781),
    5_000: (267, 17.203),
    10_000: (267, 37.750),
    50_000: (276, 219.938),
    100_000: (276, 538.031),
}
_MARKS = {"optimal": ", proved", "time_limit": ", time limit", "invalid": ", invalid"}


def paper_section(data: ReportData) -> Section:
    example = instance_digest(read_instance(bundled("instances") / "paper.json"))
    runs = data.runs[data.runs["instance_digest"] == example]
    runs = runs[runs["strategy"] == "paper"]
    limited = runs[runs["node_limit"].isin(list(TABLE_4))]
    blocks: list[Block] = [_table_4(limited), *_proofs(runs)] if len(limited) else []
    blocks += _as_printed(runs)
    return Section("paper", "The paper's example", blocks)


def _table_4(runs: pd.DataFrame) -> Table:
    published = [f"{profit} in {seconds:g} s" for profit, seconds in TABLE_4.values()]
    rows = [["The paper (CPLEX 7.5)", *published]]
    for (formulation, solver), own in runs.groupby(["formulation", "solver"]):
        cells = [_cell(own[own["node_limit"] == nodes]) for nodes in TABLE_4]
        rows.append([f"{maker_name(str(solver))} / {formulation}", *cells])
    headers = ["Node limit", *(f"{nodes:,}" for nodes in TABLE_4)]
    note = (
        "Profit and time under the paper's strategy, for the first seed. The published times are "
        "from other, much older hardware, and are no measure of the solvers."
    )
    return Table("table4", "The paper's Table 4 beside ours", headers, rows, note=note)


def _proofs(runs: pd.DataFrame) -> Iterator[Paragraph]:
    proofs = runs[(runs["status"] == "optimal") & (runs["formulation"] == "paper")]
    if proofs.empty:
        return
    quickest = proofs.sort_values("time").drop_duplicates("solver").to_dict("records")
    solvers = listed(
        f"{maker_name(run['solver'])} ({whole(run['nodes'])} nodes, {rounded(run['time'])} s)"
        for run in quickest
    )
    optimum = precise(quickest[0]["objective"])
    yield Paragraph(f"The paper proved no optimum. Here {optimum} is proved by {solvers}.")


def _as_printed(runs: pd.DataFrame) -> Iterator[Paragraph]:
    literal = runs[runs["formulation"] == "paper_literal"]
    refuted = literal[(literal["fault"] == "formulation") & (literal["claimed"] == "optimal")]
    if refuted.empty:
        return
    run = refuted.iloc[0]
    yield Paragraph(
        f"The model as printed has the optimum {rounded(run['objective'])}, because nothing in it "
        "puts the initial state first. The solvers are right about the model, but "
        f"{run['message']}."
    )


def _cell(runs: pd.DataFrame) -> str:
    if runs.empty:
        return UNKNOWN
    run = runs.sort_values(["seed", "permutation"]).iloc[0]
    if run["status"] in ("skipped", "error"):
        return str(run["status"])
    profit = "none" if pd.isna(run["objective"]) else f"{run['objective']:.0f}"
    return f"{profit} in {rounded(run['time'])} s{_MARKS.get(run['status'], '')}"
