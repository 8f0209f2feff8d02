"""Our runs on the paper's example, beside what the paper printed."""

import pandas as pd

from icftosp.files import bundled
from icftosp.problem.instance_file import instance_digest, read_instance
from icftosp.prose import listed
from icftosp.report.data import ReportData
from icftosp.report.document import Block, Paragraph, Section, Table
from icftosp.report.wording import UNKNOWN, precise, rounded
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
    runs = data.runs[(data.runs["instance_digest"] == example) & (data.runs["strategy"] == "paper")]
    limited = runs[runs["node_limit"].isin(list(TABLE_4))]
    blocks: list[Block] = []
    if len(limited):
        rows = [
            [
                "The paper (CPLEX 7.5)",
                *(f"{profit} in {seconds:g} s" for profit, seconds in TABLE_4.values()),
            ]
        ]
        for (formulation, solver), own in limited.groupby(["formulation", "solver"]):
            cells = [_cell(own[own["node_limit"] == nodes]) for nodes in TABLE_4]
            rows.append([f"{maker_name(str(solver))} / {formulation}", *cells])
        note = (
            "Profit and time under the paper's strategy, for the first seed. The published times are from other, "
            "much older hardware, and are no measure of the solvers."
        )
        headers = ["Node limit", *(f"{nodes:,}" for nodes in TABLE_4)]
        blocks.append(Table("table4", "The paper's Table 4 beside ours", headers, rows, note=note))
        proofs = runs[(runs["status"] == "optimal") & (runs["formulation"] == "paper")]
        if len(proofs):
            quickest = proofs.sort_values("time").drop_duplicates("solver").to_dict("records")
            by = listed(
                f"{maker_name(run['solver'])} ({run['nodes']:,} nodes, {rounded(run['time'])} s)"
                for run in quickest
            )
            blocks.append(
                Paragraph(
                    f"The paper proved no optimum. Here {precise(quickest[0]['objective'])} is proved by {by}."
                )
            )
    printed = runs[(runs["formulation"] == "paper_literal") & (runs["fault"] == "formulation")]
    printed = printed[printed["claimed"] == "optimal"]
    if len(printed):
        text = (
            f"The model as printed has the optimum {rounded(printed['objective'].iloc[0])}, because nothing in it puts "
            f"the initial state first. The solvers are right about the model, but {printed['message'].iloc[0]}."
        )
        blocks.append(Paragraph(text))
    return Section("paper", "The paper's example", blocks)


def _cell(runs: pd.DataFrame) -> str:
    if runs.empty:
        return UNKNOWN
    run = runs.sort_values(["seed", "permutation"]).iloc[0]
    if run["status"] in ("skipped", "error"):
        return str(run["status"])
    profit = "none" if pd.isna(run["objective"]) else f"{run['objective']:.0f}"
    return f"{profit} in {rounded(run['time'])} s{_MARKS.get(run['status'], '')}"
