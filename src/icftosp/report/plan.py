"""A planner's plan, as sections, JSON and CSV."""

import json
from collections.abc import Sequence
from dataclasses import asdict, astuple, fields

from icftosp.planner.plan import Plan
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import Schedule, Step
from icftosp.report.document import Block, Chart, Paragraph, Section, Table, counted, percent, precise
from icftosp.report.gantt import gantt_points, gantt_spec
from icftosp.report.spreadsheet import render_csv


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
    gantt = gantt_spec(gantt_points(Schedule(plan.sequence), instance.capacity))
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


def plan_json(plan: Plan, notes: Sequence[str]) -> str:
    return json.dumps(asdict(plan) | {"gap": plan.gap, "notes": [*notes, *plan.notes]}, indent=2)


def plan_csv(plan: Plan, instance: Instance) -> str:
    """Accepted orders in sequence, then the rejected ones. The mark at the start tells Excel that it is UTF-8."""
    rejected = set(plan.rejected)
    rows: list[Sequence[object]] = [(*astuple(step), True) for step in plan.sequence]
    rows += [(o.id, o.type, None, None, None, None, False) for o in instance.orders if o.id in rejected]
    return "\ufeff" + render_csv([*(field.name for field in fields(Step)), "accepted"], rows)
