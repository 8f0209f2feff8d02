"""One model: its shape, its likely faults, and why it has no optimum."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from icftosp.checks.solution import name_text
from icftosp.inspection.conflict import Conflict
from icftosp.inspection.findings import Findings, limited_columns
from icftosp.inspection.shape import column_kinds, ranges, row_kinds, set_kinds
from icftosp.inspection.words import named, number
from icftosp.milp.logic import enforcing
from icftosp.milp.model import Model
from icftosp.milp.original import Original
from icftosp.report.document import Block, Paragraph, Table
from icftosp.report.wording import precise, whole

_MOST_LINES = 30
_MOST_TERMS = 8
_KIND_NAMES = {
    "equality": "=",
    "at_most": "<=",
    "at_least": ">=",
    "semi_continuous": "semi-continuous",
    "semi_integer": "semi-integer",
    "sos1": "SOS1",
    "sos2": "SOS2",
}


def inspection_blocks(findings: Findings, path: Path) -> list[Block]:
    blocks: list[Block] = [Paragraph(str(path), "code")]
    blocks += [Paragraph(note, "note") for note in findings.notes]
    blocks.append(_facts(findings))
    blocks.append(Paragraph(findings.summary, "lead"))
    if findings.diagnosis.conflict:
        blocks += _conflict_blocks(findings.diagnosis.conflict)
    runaways = [[runaway["column"], runaway["direction"]] for runaway in findings.runaways]
    blocks += _listing("runaways", "Columns that run away", ["Column", "Direction"], runaways)
    blocks += [Paragraph(f"Warning: {warning}", "warning") for warning in findings.warnings]
    if not findings.warnings and not findings.has_no_optimum:
        blocks.append(Paragraph("There are no warnings."))
    return blocks


def _facts(findings: Findings) -> Table:
    original = findings.original
    model = original.model
    diagnosis = findings.diagnosis
    sense = "maximise" if model.maximize else "minimise"
    if original.constant:
        sense += f", with the constant {precise(original.constant)}"
    rows = [
        ["Sense", sense],
        ["Rows", _total_and_kinds(row_kinds(model))],
        ["Columns", _total_and_kinds(column_kinds(original))],
        ["Non-zeros", whole(model.matrix.nnz)],
    ]
    if model.sets:
        rows.append(["Special ordered sets", _total_and_kinds(set_kinds(model))])
    if model.indicators:
        rows.append(["Indicators", f"{whole(len(model.indicators))} of the rows"])
    for kind, sizes in ranges(model).items():
        text = "none but 0" if sizes is None else f"{sizes[0]:.6g} to {sizes[1]:.6g}"
        rows.append([f"Range of the {kind}", text])
    if diagnosis.lp_bound is None:
        rows.append(["LP bound", f"none: the LP is {diagnosis.lp_status}"])
    else:
        rows.append(["LP bound", precise(diagnosis.lp_bound + 0.0)])
    return Table("model", "", ["Fact", "Value"], rows, text_columns=2)


def _total_and_kinds(kinds: dict[str, int]) -> str:
    present = [
        f"{whole(count)} {_KIND_NAMES.get(kind, kind)}" for kind, count in kinds.items() if count
    ]
    return f"{whole(sum(kinds.values()))} ({', '.join(present)})" if present else "0"


def _conflict_blocks(conflict: Conflict) -> Iterator[Block]:
    part = conflict.part
    model = part.model
    enforced = enforcing(model, model.indicators)
    count = len(model.row_names)
    rows = [
        [name_text(model.row_names[row]), _condition(model, row) + _row_text(enforced, row)]
        for row in range(min(count, _MOST_LINES))
    ]
    yield from _listing("conflict", "Rows in conflict", ["Row", "Says"], rows, count)

    sets = model.sets
    shown = range(min(len(sets), _MOST_LINES))
    lines = [[name_text(sets.names[owner]), _set_text(model, owner)] for owner in shown]
    yield from _listing("sets", "Sets in conflict", ["Set", "Says"], lines, len(sets))

    columns = limited_columns(part)
    limits = [
        [name_text(model.column_names[column]), _limit_text(part, column)]
        for column in columns[:_MOST_LINES]
    ]
    title = "Limits that take part" if conflict.has_minimal_bounds else "Limits that may take part"
    yield from _listing("limits", title, ["Column", "Is"], limits, len(columns))


def _listing(
    name: str, title: str, headers: list[str], rows: list[list[str]], count: int | None = None
) -> Iterator[Block]:
    """The first lines of a list that has `count` of them."""
    count = count or len(rows)
    if count > _MOST_LINES:
        title += f": the first {_MOST_LINES} of {whole(count)} (--json gives all)"
    if count:
        yield Table(name, title, headers, rows[:_MOST_LINES], text_columns=2)


def _set_text(model: Model, owner: int) -> str:
    sets = model.sets
    members = model.column_names[sets.columns[sets.owners == owner]]
    allowed = "one" if sets.kinds[owner] == 1 else "two neighbours"
    return f"only {allowed} of {named('column', members)} may be non-zero"


def _condition(model: Model, row: int) -> str:
    indicator = model.indicators.only(model.indicators.rows == row)
    if not indicator:
        return ""
    return f"{name_text(model.column_names[indicator.switches[0]])} = {indicator.values[0]} -> "


def _row_text(model: Model, row: int) -> str:
    entries = model.matrix[[row]].tocoo()
    terms = []
    for value, column in zip(entries.data[:_MOST_TERMS], entries.col, strict=False):
        sign = "-" if value < 0 else "+"
        factor = "" if abs(value) == 1 else f"{number(abs(value))} "
        terms.append(f"{sign} {factor}{name_text(model.column_names[column])}")
    if entries.nnz > _MOST_TERMS:
        terms.append(f"+ ... ({whole(entries.nnz)} terms)")
    total = " ".join(terms).removeprefix("+ ") or "0"
    lower = model.row_lower[row]
    upper = model.row_upper[row]
    if lower == upper:
        return f"{total} = {number(upper)}"
    if lower == -np.inf:
        return f"{total} <= {number(upper)}"
    if upper == np.inf:
        return f"{total} >= {number(lower)}"
    return f"{number(lower)} <= {total} <= {number(upper)}"


def _limit_text(part: Original, column: int) -> str:
    model = part.model
    bounds = _bounds_text(model.lower[column], model.upper[column])
    if part.semi[column]:
        bounds = f"0, or {bounds or 'any value'}"
    kind = "integer" if model.integer[column] else ""
    return ", ".join(filter(None, [kind, bounds]))


def _bounds_text(lower: float, upper: float) -> str:
    if lower == upper:
        return f"fixed at {number(lower)}"
    if np.isfinite(lower) and np.isfinite(upper):
        return f"from {number(lower)} to {number(upper)}"
    if np.isfinite(lower):
        return f"at least {number(lower)}"
    return f"at most {number(upper)}" if np.isfinite(upper) else ""
