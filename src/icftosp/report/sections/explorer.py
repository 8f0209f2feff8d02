"""The data behind the page's controls: all runs, and each instance's progress and best schedule."""

import json
from typing import Any

import numpy as np
import pandas as pd

from icftosp.errors import InputError
from icftosp.problem.instance_file import read_instance
from icftosp.problem.schedule import ScheduleError, replay
from icftosp.report.charts.gantt import gantt_points
from icftosp.report.data import ReportData
from icftosp.report.wording import precise
from icftosp.results.record import FAILURES

MOST_INSTANCES = 300
_POINT_BUDGET = 120_000
_COLUMNS = [
    "instance",
    "contender",
    "seed",
    "status",
    "objective",
    "bound",
    "gap",
    "time",
    "nodes",
    "message",
]


def run_rows(data: ReportData) -> list[list[Any]]:
    """Each row ends in its record's name and the links to its log and model, unless the report is public."""
    runs, folder = data.runs, data.results.folder
    present = {*folder.log("*").parent.glob("*.log"), *folder.model("*").parent.glob("*.mps")}

    def files(name: str) -> list[str | None]:
        run = data.results.records[name].run
        paths = folder.log(name), folder.model(run.model or "", run.permutation)
        return [
            name,
            *(f"{path.parent.name}/{path.name}" if path in present else None for path in paths),
        ]

    shuffles = ("shuffle " + runs["permutation"].astype(str) + " ").where(
        runs["permutation"] != 0, ""
    )
    table = runs[_COLUMNS].assign(
        message=(shuffles + runs["message"].astype(str).str[:200]).str.strip(),
        files=None if data.public else runs["record"].map(files),
    )
    rows: list[list[Any]] = json.loads(table.to_json(orient="values", double_precision=6))
    return rows


def instance_views(data: ReportData) -> list[dict[str, Any]]:
    """The hardest instances first."""
    runs = data.runs[data.runs["status"] != "skipped"]
    hardest = (
        runs.groupby("instance")["charged_time"]
        .mean()
        .sort_values(ascending=False)
        .index[:MOST_INSTANCES]
    )
    shown = runs[runs["instance"].isin(hardest)]
    traced = shown[~shown["status"].isin(FAILURES)].drop_duplicates(["instance", "contender"])
    points_each = max(_POINT_BUDGET // max(len(traced), 1), 4)
    progress: dict[str, list[Any]] = {name: [] for name in hardest}
    for instance, contender, record in zip(
        traced["instance"], traced["contender"], traced["record"], strict=True
    ):
        trajectory = data.results.records[record].usage.trajectory
        picks = np.unique(
            np.linspace(0, len(trajectory) - 1, min(len(trajectory), points_each)).astype(int)
        )
        points = [
            [None if v is None else float(f"{v:.7g}") for v in trajectory[pick]] for pick in picks
        ]
        progress[instance].append([contender, points])
    schedules = {name: _best_schedule(data, own) for name, own in shown.groupby("instance")}
    return [{"name": name, "progress": progress[name], **schedules[name]} for name in hardest]


def _best_schedule(data: ReportData, runs: pd.DataFrame) -> dict[str, Any]:
    checked = runs[runs["verified"] & runs["orders"].notna()]
    if checked.empty:
        return {
            "caption": "No checked schedule: this is an MPS file, or no run found one.",
            "schedule": None,
        }
    best = checked.sort_values(["objective", "gap"], ascending=[False, True]).iloc[0]
    record = data.results.records[best["record"]]
    try:
        instance = read_instance(data.results.folder.instance(record.run.instance))
        schedule = replay(instance, record.answer.schedule or ())
    except (InputError, ScheduleError):
        return {"caption": "The folder no longer holds this instance's file.", "schedule": None}
    late = schedule.late_orders
    caption = (
        f"Profit {precise(schedule.profit)} from {len(schedule.steps)} of {len(instance.orders)} orders, "
        f"{f'{late} of them late, ' if late else ''}"
        f"found by {best['contender']}."
    )
    return {"caption": caption, "schedule": gantt_points(schedule.steps, instance.floor)}
