"""The data behind the page's controls: all runs, and each instance's progress and best schedule."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from icftosp.analysis.table import lacks_bound
from icftosp.errors import InputError
from icftosp.problem.instance_file import read_instance
from icftosp.problem.schedule import ScheduleError, replay
from icftosp.report.charts.gantt_bars import gantt_points
from icftosp.report.data import ReportData
from icftosp.report.wording import precise
from icftosp.results.record import FAILURES
from icftosp.solvers.monitor import Point

MOST_INSTANCES = 300
_POINT_BUDGET = 120_000
_LEAST_POINTS = 4
_LONGEST_MESSAGE = 200
_COLUMNS = "instance contender seed status objective bound gap time nodes message files".split()


def run_rows(data: ReportData) -> list[list[Any]]:
    """Each row ends in its record's name and the links to its log and model, unless public."""
    runs = data.runs
    shuffles = "shuffle " + runs["permutation"].astype(str) + " "
    messages = runs["message"].astype(str).str[:_LONGEST_MESSAGE]
    table = runs.assign(
        objective=runs["objective"].map(lambda value: _shortened(value, digits=10)),
        bound=runs["bound"].map(lambda value: _shortened(value, digits=10)),
        gap=runs["gap"].round(6).mask(lacks_bound(runs)),
        time=runs["time"].round(6),
        message=(shuffles.where(runs["permutation"] != 0, "") + messages).str.strip(),
        files=None if data.public else _files(data),
    )[_COLUMNS]
    cells = table.to_numpy(dtype=object, copy=True)
    cells[pd.isna(cells)] = None
    rows: list[list[Any]] = cells.tolist()
    return rows


def _files(data: ReportData) -> "pd.Series[Any]":
    folder = data.results.folder
    present = {*folder.log("*").parent.glob("*.log"), *folder.model("*").parent.glob("*.mps")}

    def name_and_links(name: str) -> list[str | None]:
        run = data.results.records[name].run
        paths = [folder.log(name), folder.model(run.file, run.permutation)]
        links = [f"{path.parent.name}/{path.name}" if path in present else None for path in paths]
        return [name, *links]

    return data.runs["record"].map(name_and_links)


def _shortened(value: float | None, digits: int = 7) -> float | None:
    """By digits that matter and not by decimals, since an objective may have any unit."""
    return None if value is None else float(f"{value:.{digits}g}")


def instance_views(data: ReportData) -> list[dict[str, Any]]:
    """The hardest instances first."""
    runs = data.runs[data.runs["status"] != "skipped"]
    mean_times = runs.groupby("instance")["charged_time"].mean()
    hardest = mean_times.sort_values(ascending=False).index[:MOST_INSTANCES]
    shown = runs[runs["instance"].isin(hardest)]
    traced = shown[~shown["status"].isin(FAILURES)].drop_duplicates(["instance", "contender"])
    points_each = max(_POINT_BUDGET // max(len(traced), 1), _LEAST_POINTS)
    progress: dict[str, list[Any]] = {name: [] for name in hardest}
    for instance, contender, record in traced[["instance", "contender", "record"]].to_numpy():
        trajectory = data.results.records[record].usage.trajectory
        progress[instance].append([contender, _thinned(trajectory, points_each)])
    schedules = {name: _best_schedule(data, own) for name, own in shown.groupby("instance")}
    return [{"name": name, "progress": progress[name], **schedules[name]} for name in hardest]


def _thinned(trajectory: Sequence[Point], most: int) -> list[list[float | None]]:
    count = min(len(trajectory), most)
    picks = np.unique(np.linspace(0, len(trajectory) - 1, count).astype(int))
    return [list(map(_shortened, trajectory[pick])) for pick in picks]


def _best_schedule(data: ReportData, runs: pd.DataFrame) -> dict[str, Any]:
    checked = runs[runs["verified"] & runs["orders"].notna()]
    if checked.empty:
        caption = "No checked schedule: this is a model file, or no run found one."
        return {"caption": caption, "schedule": None}
    best = checked.sort_values(["objective", "gap"], ascending=[False, True]).iloc[0]
    record = data.results.records[best["record"]]
    try:
        instance = read_instance(data.results.folder.instance(record.run.instance))
        schedule = replay(instance, record.answer.schedule or ())
    except (InputError, ScheduleError):
        return {"caption": "The folder no longer holds this instance's file.", "schedule": None}
    orders = f"{len(schedule.steps)} of {len(instance.orders)} orders"
    if schedule.late_orders:
        orders += f", {schedule.late_orders} of them late"
    caption = f"Profit {precise(schedule.profit)} from {orders}, found by {best['contender']}."
    return {"caption": caption, "schedule": gantt_points(schedule.steps, instance.floor)}
