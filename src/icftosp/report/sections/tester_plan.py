"""What `icftosp solve` says of its plan."""

import math
from collections import Counter
from collections.abc import Sequence

from icftosp.prose import counted
from icftosp.report.charts.gantt import gantt_spec
from icftosp.report.charts.gantt_bars import gantt_points
from icftosp.report.document import Block, Chart, Paragraph, Section, Table
from icftosp.report.own_columns import headed
from icftosp.report.plan_view import PlanView, Totals
from icftosp.report.sections.changes import change_blocks
from icftosp.report.sections.running_floor import (
    downtime_blocks,
    gantt_marks,
    remarks,
    running_text,
)
from icftosp.report.wording import amount, whole

# Of more than these, a terminal shows a summary.
_MOST_STEPS = 40
_MOST_REJECTED = 15
_HEADINGS = (
    "Tester",
    "Order",
    "Type",
    "Setup (min)",
    "Start",
    "End",
    "Late (min)",
    "Profit",
    "Rejected",
    "Reason",
)
_CAUSES = {
    "no_tester": "no tester may run",
    "forbidden": "no changeover leads to",
    "deadline": "cannot meet their deadline",
    "too_long": "do not fit in a tester's time",
    "crowded": "found their time filled",
    "loss": "do not pay",
    "required": "do not fit beside the required orders",
    "cost": "would push out orders that earn as much or more",
}


def plan_sections(view: PlanView, *, brief: bool = False) -> list[Section]:
    """The changes and the summary come first. A `brief` account leaves out what would be long."""
    sections = [
        Section("changes", "Changes", change_blocks(view.changes, brief=brief)),
        Section("plan", "Plan", [*summary(view)]),
        Section("sequence", "Sequence", _sequence(view, brief)),
        Section("rejected", "Rejected orders", _rejected(view, brief)),
        Section("left-out", "Not up for planning", [] if brief else _left_out(view)),
        Section("downtime", "Downtime", [] if brief else downtime_blocks(view)),
        Section("input", "How the book was read", [*reading_notes(view)]),
    ]
    return [section for section in sections if section.blocks]


def reading_notes(view: PlanView) -> list[Paragraph]:
    return [Paragraph(note, "note") for note in view.book.findings.notes]


def summary(view: PlanView) -> list[Paragraph]:
    return [
        Paragraph(view.headline, "lead"),
        *(Paragraph(f"Warning: {text}", "warning") for text in view.book.findings.warnings),
        Paragraph(f"{_accepted(view)}. Method: {view.plan.method}."),
        *running_text(view),
        Paragraph(_use_of_time(view)),
        *(Paragraph(note, "warning") for note in view.plan.notes),
    ]


def _accepted(view: PlanView) -> str:
    steps = view.plan.sequence
    text = f"{len(steps):,} of {counted(len(view.orders), 'order')} accepted"
    late = [step for step in steps if step.late]
    if late:
        cost = math.fsum(view.orders[step.order].profit - step.profit for step in late)
        text += f", {len(late):,} of them late at a cost of {amount(cost)}"
    return text


def _use_of_time(view: PlanView) -> str:
    plan = view.plan
    floor = view.instance.floor
    capacity = math.fsum(tester.capacity for tester in floor)
    uses = {"testing": plan.testing_time, "setup": plan.setup_time, "idle": plan.idle_time}
    if view.floor.running:
        uses["for running lots"] = math.fsum(map(view.floor.running_time, floor))
    if view.floor.has_stops:
        uses["down"] = math.fsum(map(view.floor.down_time, floor))
    shares = [f"{amount(time)} {use} ({time / (capacity or 1):.0%})" for use, time in uses.items()]
    whose = "the tester's" if len(floor) == 1 else f"the {len(floor)} testers'"
    return f"Of {whose} {amount(capacity)} minutes: {', '.join(shares)}."


def _tester_table(view: PlanView) -> Table:
    headers = ["Tester", "Orders", "Late", "Testing (min)", "Setup (min)", "Ends", "Profit"]
    rows = []
    for tester, steps in view.lanes.items():
        totals = Totals.of(steps, view.orders)
        counts = [whole(totals.orders), whole(totals.late_orders)]
        times = [amount(totals.testing), amount(totals.setup)]
        ends = view.clock(steps[-1].end) if steps else ""
        rows.append([tester.name, *counts, *times, ends, amount(totals.profit)])
    return Table("testers", "By tester", headers, rows)


def _own(view: PlanView, orders: Sequence[str], brief: bool) -> dict[str, list[str]]:
    """The book's own columns, where they say anything of these orders."""
    keys = headed(view.own.in_brief if brief else view.own.details, beside=_HEADINGS)
    columns = {name: [view.own.text(order, key) for order in orders] for name, key in keys.items()}
    return {name: texts for name, texts in columns.items() if any(texts)}


def _order_table(view: PlanView, *, brief: bool) -> Table:
    steps = view.floor.steps
    columns = {}
    if view.instance.testers:
        columns["Tester"] = [step.tester for step in steps]
    columns["Order"] = [step.order for step in steps]
    columns["Type"] = [step.type for step in steps]
    added = remarks(view, steps)
    own = _own(view, columns["Order"], brief)
    own = {f"{name} (book)" if name in added else name: texts for name, texts in own.items()}
    # The page has all of them, and they would push the plan's times out of view.
    columns |= own | added if brief else added
    text_columns = len(columns)
    if not view.floor.changeovers:  # each of those says its minutes
        columns["Setup (min)"] = [amount(step.setup) for step in steps]
    columns["Start"] = [view.clock(step.start) for step in steps]
    columns["End"] = [view.clock(step.end) for step in steps]
    if any(step.late for step in steps):
        columns["Late (min)"] = [amount(step.late) if step.late else "" for step in steps]
    columns["Profit"] = [amount(step.profit) if step.order in view.orders else "" for step in steps]
    columns |= own
    rows = list(zip(*columns.values(), strict=True))
    return Table("sequence", "" if brief else "By order", list(columns), rows, text_columns)


def _sequence(view: PlanView, brief: bool) -> list[Block]:
    steps = view.floor.steps
    floor = view.instance.floor
    if not steps:
        return [Paragraph("No order is worth taking in the time.")]
    if brief and len(steps) > _MOST_STEPS:
        return [
            _tester_table(view),
            Paragraph("For the whole sequence, give --xlsx, --html, --csv or --json.", "note"),
        ]
    if brief:
        return [_order_table(view, brief=True)]
    gantt = gantt_spec(gantt_points(steps, floor, gantt_marks(view)), view.start)
    title = "The tester's time" if len(floor) == 1 else "The testers' time"
    blocks: list[Block] = [
        Chart("schedule", title, "Point at a bar for its order and times.", gantt)
    ]
    if len(floor) > 1:
        blocks.append(_tester_table(view))
    blocks.append(_order_table(view, brief=False))
    return blocks


def _rejected(view: PlanView, brief: bool) -> list[Block]:
    rejected = view.plan.rejected
    if brief and len(rejected) > _MOST_REJECTED:
        causes = Counter(reason.cause for reason in view.reasons.values()).most_common()
        counts = "; ".join(f"{count:,} that {_CAUSES[cause]}" for cause, count in causes)
        text = f"Rejected: {counts}. Each one's reason is in --xlsx, --html, --csv and --json."
        return [Paragraph(text)]
    rows = [[name, view.orders[name].type, view.reason(name)] for name in rejected]
    if not rows:
        return [Paragraph("Rejected: none.")]
    own = _own(view, [row[0] for row in rows], brief)
    for row, *details in zip(rows, *own.values(), strict=True):
        row[-1:-1] = details
    headers = ["Rejected", "Type", *own, "Reason"]
    return [Table("rejected", "", headers, rows, text_columns=len(headers))]


def _left_out(view: PlanView) -> list[Block]:
    """A lot that is done or on hold was not rejected."""
    if not view.left_out:
        return []
    names, reasons = zip(*view.left_out, strict=True)
    columns = {"Order": names, **_own(view, names, brief=True), "Reason": reasons}
    rows = list(zip(*columns.values(), strict=True))
    return [Table("left-out", "", list(columns), rows, text_columns=len(columns))]
