"""What `icftosp solve` says of its plan."""

import math
from collections import Counter

from icftosp.prose import counted
from icftosp.report.charts.gantt import gantt_points, gantt_spec
from icftosp.report.document import Block, Chart, Paragraph, Section, Table
from icftosp.report.plan_view import PlanView, Totals
from icftosp.report.wording import amount, whole

_MOST_STEPS, _MOST_REJECTED = 40, 15
"""A terminal shows a summary of more."""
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
    """The summary comes first. A `brief` account leaves out what would be long."""
    sections = [
        Section("plan", "Plan", [*summary(view)]),
        Section("sequence", "Sequence", _sequence(view, brief)),
        Section("rejected", "Rejected orders", _rejected(view, brief)),
        Section("input", "How the book was read", [*reading_notes(view)]),
    ]
    return [section for section in sections if section.blocks]


def reading_notes(view: PlanView) -> list[Paragraph]:
    return [Paragraph(note, "note") for note in view.book.findings.notes]


def summary(view: PlanView) -> list[Paragraph]:
    plan, floor = view.plan, view.instance.floor
    capacity = math.fsum(tester.capacity for tester in floor)
    uses = {"testing": plan.testing_time, "setup": plan.setup_time, "idle": plan.idle_time}
    split = ", ".join(
        f"{amount(time)} {use} ({time / (capacity or 1):.0%})" for use, time in uses.items()
    )
    accepted = f"{len(plan.sequence):,} of {counted(len(view.orders), 'order')} accepted"
    if late := [step for step in plan.sequence if step.late]:
        cost = math.fsum(view.orders[step.order].profit - step.profit for step in late)
        accepted += f", {len(late):,} of them late at a cost of {amount(cost)}"
    whose = "the tester's" if len(floor) == 1 else f"the {len(floor)} testers'"
    return [
        Paragraph(view.headline, "lead"),
        *(Paragraph(f"Warning: {text}", "warning") for text in view.book.findings.warnings),
        Paragraph(f"{accepted}. Method: {plan.method}."),
        Paragraph(f"Of {whose} {amount(capacity)} minutes: {split}."),
        *(Paragraph(note, "warning") for note in plan.notes),
    ]


def _tester_table(view: PlanView) -> Table:
    rows = []
    for tester, steps in view.lanes.items():
        own, ends = Totals.of(steps), view.clock(steps[-1].end) if steps else ""
        counts, times = (
            map(whole, (own.orders, own.late_orders)),
            map(amount, (own.testing, own.setup)),
        )
        rows.append([tester.name, *counts, *times, ends, amount(own.profit)])
    return Table(
        "testers",
        "By tester",
        ["Tester", "Orders", "Late", "Testing (min)", "Setup (min)", "Ends", "Profit"],
        rows,
    )


def _sequence(view: PlanView, brief: bool) -> list[Block]:
    steps, floor = view.plan.sequence, view.instance.floor
    if not steps:
        return [Paragraph("No order is worth taking in the time.")]
    if brief and len(steps) > _MOST_STEPS:
        return [
            _tester_table(view),
            Paragraph("For the whole sequence, give --xlsx, --html, --csv or --json.", "note"),
        ]
    columns = {
        "Tester": [step.tester for step in steps] if view.instance.testers else None,
        "Order": [step.order for step in steps],
        "Type": [step.type for step in steps],
        "Setup (min)": [amount(step.setup) for step in steps],
        "Start": [view.clock(step.start) for step in steps],
        "End": [view.clock(step.end) for step in steps],
        "Late (min)": [amount(step.late) if step.late else "" for step in steps]
        if any(step.late for step in steps)
        else None,
        "Profit": [amount(step.profit) for step in steps],
    }
    shown = {header: cells for header, cells in columns.items() if cells}
    table = Table(
        "sequence",
        "" if brief else "By order",
        list(shown),
        list(zip(*shown.values(), strict=True)),
        list(shown).index("Setup (min)"),
    )
    if brief:
        return [table]
    gantt = gantt_spec(gantt_points(steps, floor), view.start)
    title = "The tester's time" if len(floor) == 1 else "The testers' time"
    chart = Chart("schedule", title, "Point at a bar for its order and times.", gantt)
    return [chart, *([_tester_table(view)] if len(floor) > 1 else []), table]


def _rejected(view: PlanView, brief: bool) -> list[Block]:
    rejected = view.plan.rejected
    if brief and len(rejected) > _MOST_REJECTED:
        causes = Counter(reason.cause for reason in view.reasons.values()).most_common()
        counts = "; ".join(f"{count:,} that {_CAUSES[cause]}" for cause, count in causes)
        return [
            Paragraph(
                f"Rejected: {counts}. Each one's reason is in --xlsx, --html, --csv and --json."
            )
        ]
    rows = [[name, view.orders[name].type, view.reason(name)] for name in rejected]
    rows += (
        [] if brief else [[name, "", f"not planned: {reason}"] for name, reason in view.left_out]
    )
    return (
        [Table("rejected", "", ["Rejected", "Type", "Reason"], rows, 3)]
        if rows
        else [Paragraph("Rejected: none.")]
    )
