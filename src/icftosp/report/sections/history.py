"""Trends over result folders."""

from collections.abc import Iterator

import pandas as pd

from icftosp.analysis.counts import UNRECORDED
from icftosp.analysis.history import FIGURES
from icftosp.prose import counted, listed
from icftosp.report.charts.history import history_chart
from icftosp.report.charts.styles import LineStyles
from icftosp.report.document import Block, Paragraph, Section, Table
from icftosp.report.wording import mean_objective, percent, rounded, without_bound_note

_NOTES = {
    "time": (
        "Shifted geometric mean. An unsolved run counts at the time limit, and a busier machine "
        "shows here too."
    ),
    "work": "Geometric mean, shifted by 1.",
    "gap": "0% is a proof; 100% is no solution, or a solver stopped before it had a bound.",
    "lp_bound": "The mean over the instances. A change on any one of them is a step.",
}
_WORDINGS = {"time": rounded, "work": rounded, "gap": percent, "lp_bound": mean_objective}
_ENOUGH_INSTANCES = 10


def history_styles(table: pd.DataFrame) -> LineStyles:
    """In a crowd, the contenders that made a step are the ones to stand out."""
    steps = table[[f"{figure}_step" for figure in FIGURES]]
    stepped = (steps != "").any(axis=1)
    in_turn = pd.concat([table[stepped], table])
    return LineStyles.of(dict(zip(in_turn["label"], in_turn["target"], strict=True)))


def history_sections(table: pd.DataFrame, measure: str, styles: LineStyles) -> list[Section]:
    titles = {
        "time": "Time (s)",
        "work": measure.title(),
        "gap": "Mean final gap",
        "lp_bound": "LP bound",
    }
    commits = table["commit"].str.replace(r"([0-9a-f]{7})[0-9a-f]+", r"\1", regex=True)
    names = commits.where(commits != "", table["folder"])
    table = table.assign(
        point=table["position"].astype(str) + ": " + names,
        gap=table["gap"].mask(table["lacks_bound"]),
    )
    notes = dict(_NOTES)
    notes["gap"] += without_bound_note(table.loc[table["lacks_bound"], "contender"])
    charts: list[Block] = []
    for figure in FIGURES:
        charts += history_chart(table, figure, titles[figure], notes[figure], styles)
    return [
        Section("steps", "Steps", _steps(table, titles)),
        Section("charts", "Charts", charts),
        Section("figures", "All figures", [_figures(table, titles)]),
    ]


def _steps(table: pd.DataFrame, titles: dict[str, str]) -> list[Block]:
    rows = list(_step_rows(table, titles))
    steps = counted(len(rows), "real step") if rows else "No real step"
    folders = counted(table["position"].nunique(), "folder")
    explanation = (
        "A step is a change from one folder to the next that passes the gate's tests, in either "
        "direction. A slow drift makes none; compare the first folder with the last to test for "
        "one."
    )
    blocks: list[Block] = [
        Paragraph(f"{steps} in {folders}.", "lead"),
        Paragraph(explanation, "note"),
        *(Paragraph(text, "warning") for text in _cautions(table)),
    ]
    if rows:
        headers = ["Commit", "Contender", "Figure", "Step", "Before", "After"]
        blocks.append(Table("steps", "", headers, rows, text_columns=4))
    return blocks


def _step_rows(table: pd.DataFrame, titles: dict[str, str]) -> Iterator[list[str]]:
    earlier_rows = table.groupby("contender")[list(FIGURES)].shift().to_dict("records")
    for row, earlier in zip(table.to_dict("records"), earlier_rows, strict=True):
        for figure, shown in _WORDINGS.items():
            step = row[f"{figure}_step"]
            if step:
                values = [shown(earlier[figure]), shown(row[figure])]
                yield [row["point"], row["contender"], titles[figure], step, *values]


def _cautions(table: pd.DataFrame) -> Iterator[str]:
    if table["instances"].min() < _ENOUGH_INSTANCES:
        yield "With under about ten instances, a step in time or work cannot show."
    if table["cpu"].nunique() > 1:
        yield "The folders come from different CPUs, between which times are not tested."
    for point, changed in table[table["new_algorithm"]].groupby("point", sort=False):
        yield (
            f"The LP method of {listed(changed['contender'])} changes at {point}. Counts of "
            "different methods do not compare, so they make no step there, and no line joins them."
        )
    unrecorded = table.loc[table["algorithm"].str.contains(UNRECORDED), "contender"]
    if len(unrecorded):
        yield (
            f"Some runs of {listed(unrecorded.unique())} do not say which LP method they used, and "
            "their iterations are left out."
        )


def _figures(table: pd.DataFrame, titles: dict[str, str]) -> Table:
    rows = []
    for row in table.sort_values(["contender", "position"]).to_dict("records"):
        day = row["finished"].partition("T")[0]
        figures = [shown(row[figure]) for figure, shown in _WORDINGS.items()]
        solved = f"{row['solved']}/{row['runs']}"
        rows.append([row["contender"], row["point"], day, solved, *figures])
    headers = ["Contender", "Commit", "Date", "Solved", *titles.values()]
    note = "A contender's figures cover the instances that it ran in all of its folders."
    return Table("history", "", headers, rows, text_columns=3, note=note)
