"""A planner's plan as JSON and as CSV."""

import json
from collections.abc import Sequence
from dataclasses import asdict, astuple, fields

from icftosp.planner.plan import Plan
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import Step
from icftosp.report.render.csv import render_csv


def plan_json(plan: Plan, notes: Sequence[str]) -> str:
    return json.dumps(asdict(plan) | {"gap": plan.gap, "notes": [*notes, *plan.notes]}, indent=2)


def plan_csv(plan: Plan, instance: Instance) -> str:
    """Accepted orders in sequence, then the rejected ones. The mark at the start tells Excel that it is UTF-8."""
    rejected = set(plan.rejected)
    rows: list[Sequence[object]] = [(*astuple(step)[:6], True) for step in plan.sequence]
    rows += [(o.id, o.type, None, None, None, None, False) for o in instance.orders if o.id in rejected]
    return "\ufeff" + render_csv([*(field.name for field in fields(Step)[:6]), "accepted"], rows)
