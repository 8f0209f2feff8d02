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
    states = _states(view)
    for heading, texts in (("State", states), ("Changeover", view.floor.changeovers)):
        if texts:
            columns[heading] = [texts.get(step.order, "") for step in steps]
    return columns


def _states(view: PlanView) -> dict[str, str]:
    changes = view.changes.states if view.changes else {}
    return changes | dict.fromkeys(view.floor.running, "running")


def gantt_marks(view: PlanView) -> Marks:
    floor = view.floor
    uses = {row.order: "changed" for row in view.changes.rows} if view.changes else {}
    uses |= dict.fromkeys(floor.running, "running")
    return Marks(floor.stops, uses, floor.changeovers)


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
