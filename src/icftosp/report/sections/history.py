"""Trends over result folders."""

from typing import Any

import pandas as pd

from icftosp.analysis.history import FIGURES
from icftosp.prose import counted
from icftosp.report.charts.history import history_chart
from icftosp.report.charts.styles import LineStyles
from icftosp.report.document import Block, Paragraph, Section, Table
from icftosp.report.wording import percent, precise, rounded

_NOTES = {
    "time": "Shifted geometric mean. An unsolved run counts at the time limit, and a busier machine shows here too.",
    "work": "Geometric mean, shifted by 1.",
    "gap": "0% is a proof; 100% is no solution or no bound.",
    "lp_bound": "The mean over the instances. A change on any one of them is a step.",
}


def history_sections(table: pd.DataFrame, measure: str, styles: LineStyles) -> list[Section]:
    titles = {
        "time": "Time (s)",
        "work": measure.title(),
        "gap": "Mean final gap",
        "lp_bound": "LP bound",
    }
    commits = table["commit"].str.replace(r"([0-9a-f]{7})[0-9a-f]+", r"\1", regex=True)
    table = table.assign(
        point=table["position"].astype(str) + ": " + commits.where(commits != "", table["folder"])
    )
    charts: list[Block] = [
        history_chart(table, figure, titles[figure], _NOTES[figure], styles)
        for figure in FIGURES
        if table[figure].notna().any()
    ]
    return [
        Section("steps", "Steps", _steps(table, titles)),
        Section("charts", "Charts", charts),
        Section("figures", "All figures", [_figures(table, titles)]),
    ]


def _shown(figure: str, value: Any) -> str:
    return (
        percent(value)
        if figure == "gap"
        else precise(round(value, 4))
        if figure == "lp_bound"
        else rounded(value)
    )


def _steps(table: pd.DataFrame, titles: dict[str, str]) -> list[Block]:
    before = table.groupby("contender")[list(FIGURES)].shift().to_dict("records")
    rows = [
        [
            row["point"],
            row["contender"],
            titles[figure],
            row[f"{figure}_step"],
            _shown(figure, earlier[figure]),
            _shown(figure, row[figure]),
        ]
        for row, earlier in zip(table.to_dict("records"), before, strict=True)
        for figure in FIGURES
        if row[f"{figure}_step"]
    ]
    folders = counted(table["position"].nunique(), "folder")
    lead = (
        f"{counted(len(rows), 'real step')} in {folders}."
        if rows
        else f"No real step in {folders}."
    )
    blocks: list[Block] = [
        Paragraph(lead, "lead"),
        Paragraph(
            "A step is a change from one folder to the next that passes the gate's tests, in either direction. A slow "
            "drift makes none; compare the first folder with the last to test for one.",
            "note",
        ),
    ]
    if table["instances"].min() < 10:
        blocks.append(
            Paragraph(
                "With under about ten instances, a step in time or work cannot show.", "warning"
            )
        )
    if table["cpu"].nunique() > 1:
        blocks.append(
            Paragraph(
                "The folders come from different CPUs, between which times are not tested.",
                "warning",
            )
        )
    if rows:
        blocks.append(
            Table(
                "steps", "", ["Commit", "Contender", "Figure", "Step", "Before", "After"], rows, 4
            )
        )
    return blocks


def _figures(table: pd.DataFrame, titles: dict[str, str]) -> Table:
    rows = [
        [
            row["contender"],
            row["point"],
            row["finished"][:10],
            f"{row['solved']}/{row['runs']}",
            *(_shown(figure, row[figure]) for figure in FIGURES),
        ]
        for row in table.sort_values(["contender", "position"]).to_dict("records")
    ]
    note = "A contender's figures cover the instances that it ran in all of its folders."
    return Table(
        "history", "", ["Contender", "Commit", "Date", "Solved", *titles.values()], rows, 3, note
    )
