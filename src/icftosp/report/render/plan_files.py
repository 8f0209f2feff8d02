"""A planner's plan as JSON and as CSV."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from icftosp.errors import NoPlanError
from icftosp.problem.schedule import Step
from icftosp.report.own_columns import headed
from icftosp.report.plan_view import PlanView
from icftosp.report.render.csv import render_csv

_UTF8_MARK = "\ufeff"  # without it, Excel reads the file in a code page
# Released columns keep their places.
_COLUMNS = (
    "order",
    "type",
    "setup",
    "start",
    "end",
    "profit",
    "accepted",
    "tester",
    "late",
    "reason",
)
_SOMETIMES = ("start_time", "end_time", "running", "changeover")


def plan_json(view: PlanView) -> str:
    plan = view.plan
    findings = view.book.findings
    reasons = {
        name: {"text": view.reason(name), **asdict(reason)} for name, reason in view.reasons.items()
    }
    own = headed(view.own.every)

    def with_own(step: Step) -> dict[str, Any]:
        columns = {heading: view.own.value(step.order, key) for heading, key in own.items()}
        fields: dict[str, Any] = _tidied(_step_fields(view, step))
        return fields | {"columns": columns} if own else fields

    extras = {
        "gap": plan.gap,
        "gap_of": plan.gap_of,
        "changes": [asdict(change) for change in plan.changes],
        "thawed": [{"order": name, "reason": reason} for name, reason in plan.thawed],
        "notes": [*findings.notes, *plan.notes],
        "warnings": findings.warnings,
        "reasons": reasons,
        "left_out": [{"order": name, "reason": reason} for name, reason in view.left_out],
    }
    fields = _tidied(vars(plan) | extras)
    fields["sequence"] = list(map(with_own, view.floor.steps))
    return json.dumps(fields, indent=2)


def no_plan_json(error: NoPlanError, warnings: Sequence[str]) -> str:
    status = "infeasible" if error.proved else "none_found"
    fields = {
        "status": status,
        "message": str(error),
        "conflict": error.conflict,
        "warnings": warnings,
    }
    return json.dumps(fields, indent=2)


def plan_csv(view: PlanView) -> str:
    """Accepted orders in sequence, then the others."""
    rows = []
    for step in view.floor.steps:
        rows.append(_step_fields(view, step) | {"accepted": True})
    for name in view.plan.rejected:
        type_name = view.orders[name].type
        rows.append(
            {"order": name, "type": type_name, "accepted": False, "reason": view.reason(name)}
        )
    for name, reason in view.left_out:
        rows.append({"order": name, "accepted": False, "reason": f"not planned: {reason}"})
    columns = [*_COLUMNS, *_clock(view, 0, 0), *_of_the_floor(view, "")]
    own = headed(view.own.every, beside=(*columns, *_SOMETIMES))
    cells = []
    for row in _tidied(rows):
        values = (view.own.value(row["order"], key) for key in own.values())
        cells.append([*map(row.get, columns), *values])
    return _UTF8_MARK + render_csv([*columns, *own], cells)


def _step_fields(view: PlanView, step: Step) -> dict[str, Any]:
    return asdict(step) | _clock(view, step.start, step.end) | _of_the_floor(view, step.order)


def _of_the_floor(view: PlanView, order: str) -> dict[str, Any]:
    """The fields that only a book with running lots or setup rules has."""
    fields: dict[str, Any] = {}
    if view.floor.running:
        fields["running"] = order in view.floor.running
    if view.book.floor.rules:
        fields["changeover"] = view.floor.changeovers.get(order, "")
    return fields


def _clock(view: PlanView, start: float, end: float) -> dict[str, str]:
    if not view.start:
        return {}
    return {"start_time": str(view.moment(start)), "end_time": str(view.moment(end))}


def _tidied(value: Any) -> Any:
    """Without the noise of floating point, as in 231.99999999999997."""
    if isinstance(value, dict):
        return {key: _tidied(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_tidied, value))
    return float(f"{value:.12g}") if isinstance(value, float) else value
