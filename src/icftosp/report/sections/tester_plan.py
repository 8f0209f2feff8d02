"""What `icftosp solve` says of its plan."""

from collections.abc import Sequence

from icftosp.planner.plan import Plan
from icftosp.problem.instance import Instance
from icftosp.report.charts.gantt import gantt_points, gantt_spec
from icftosp.report.document import Block, Chart, Paragraph, Section, Table
from icftosp.report.wording import counted, percent, precise


def plan_sections(plan: Plan, instance: Instance, notes: Sequence[str]) -> list[Section]:
    proof = "proved best."
    if not plan.optimal:
        proof = f"not proved best: no plan earns more than {precise(plan.bound)} (gap {percent(plan.gap)})."
    uses = {"testing": plan.testing_time, "setup": plan.setup_time, "idle": plan.idle_time}
    split = ", ".join(f"{precise(time)} {use} ({time / (instance.capacity or 1):.0%})" for use, time in uses.items())
    summary = [
        Paragraph(f"Profit {precise(plan.profit)}, {proof}", "lead"),
        Paragraph(
            f"{len(plan.sequence):,} of {counted(len(instance.orders), 'order')} accepted. Method: {plan.method}."
        ),
        Paragraph(f"Of the tester's {precise(instance.capacity)} minutes: {split}."),
        *(Paragraph(note, "warning") for note in plan.notes),
    ]
    rows = [
        [step.order, step.type, *map(precise, (step.setup, step.start, step.end, step.profit))]
        for step in plan.sequence
    ]
    gantt = gantt_spec(gantt_points(plan.sequence, instance.floor))
    steps: list[Block] = [
        Chart("schedule", "The tester's time", "Point at a bar for its order and times.", gantt),
        Table("sequence", "", ["Order", "Type", "Setup", "Start", "End", "Profit"], rows, 2),
    ]
    sections = [
        Section("plan", "Plan", list(summary)),
        Section(
            "sequence",
            "Sequence",
            steps if rows else [Paragraph("No order is worth taking in the time.")],
        ),
        Section("rejected", "Rejected orders", [Paragraph(f"Rejected: {', '.join(plan.rejected) or 'none'}.")]),
        Section("input", "How the book was read", [Paragraph(note, "note") for note in notes]),
    ]
    return [section for section in sections if section.blocks]
