"""What a plan says of running lots and downtime."""

from collections.abc import Sequence

from icftosp.books.floor.calendar import OFF_SHIFT
from icftosp.problem.schedule import Step
from icftosp.prose import counted
from icftosp.report.charts.gantt_bars import Marks
from icftosp.report.document import Block, Paragraph, Table
from icftosp.report.plan_view import PlanView
from icftosp.report.wording import amount


def running_text(view: PlanView) -> list[Paragraph]:
    count = len(view.floor.running)
    if not count:
        return []
    verb = "is running now and comes" if count == 1 else "are running now and come"
    return [Paragraph(f"{counted(count, 'further lot')} {verb} first, outside the profit.")]


def remarks(view: PlanView, steps: Sequence[Step]) -> dict[str, list[str]]:
    """Columns of text for the table of steps."""
    columns = {}
    if view.floor.running:
        columns["State"] = ["running" if step.order in view.floor.running else "" for step in steps]
    for heading, texts in view.floor.remarks.items():
        columns[heading] = [texts.get(step.order, "") for step in steps]
    return columns


def gantt_marks(view: PlanView) -> Marks:
    floor = view.floor
    return Marks(floor.stops, dict.fromkeys(floor.running, "running"), floor.changeovers)


def downtime_blocks(view: PlanView) -> list[Block]:
    """Time off shift comes round every day, and so is folded away."""
    stops: list[list[str]] = []
    off_shift: list[list[str]] = []
    for tester, own in view.floor.stops.items():
        for stop in own:
            times = [view.clock(stop.start), view.clock(stop.end), amount(stop.end - stop.start)]
            rows = off_shift if stop.reason == OFF_SHIFT else stops
            rows.append([tester, stop.reason, *times])
    headers = ["Tester", "Reason", "From", "To", "Length (min)"]
    tables = [
        Table("downtime", "", headers, stops, text_columns=2),
        Table("off-shift", "Off shift", headers, off_shift, text_columns=2, detail=True),
    ]
    return [table for table in tables if table.rows]
