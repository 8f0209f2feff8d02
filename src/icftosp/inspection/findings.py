"""Everything that an inspection finds, in words and as JSON."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from icftosp.arrays import Indices
from icftosp.inspection.big_m import BigM, big_ms
from icftosp.inspection.conflict import Conflict
from icftosp.inspection.diagnosis import Diagnosis, diagnose
from icftosp.inspection.faults import fault_warnings
from icftosp.inspection.sandboxed import Steps
from icftosp.inspection.shape import column_kinds, ranges, row_kinds, set_kinds
from icftosp.inspection.words import finite, full_name, named, number, verb
from icftosp.milp.model import Model
from icftosp.milp.original import Original


@dataclass(frozen=True)
class Findings:
    original: Original
    diagnosis: Diagnosis
    big_ms: list[BigM]
    faults: list[str]

    @property
    def notes(self) -> list[str]:
        """The reader's, which name a campaign's settings where this command has flags."""
        return [re.sub(r"instances\.(sense|writer)=", r"--\1=", n) for n in self.original.notes]

    @property
    def summary(self) -> str:
        diagnosis = self.diagnosis
        if diagnosis.conflict:
            return f"The model is infeasible: {_conflict_text(diagnosis.conflict)}"
        if diagnosis.status == "infeasible":
            return "The model is infeasible, and so is its LP. Leave out --lp-only to learn why."
        if diagnosis.status == "feasible":
            return "The model is feasible."
        if diagnosis.status == "unbounded":
            return f"The model is unbounded: {self._runaway_text()}."
        undecided = "Whether the model is feasible is undecided."
        if diagnosis.directions is not None:
            return f"{undecided} If it is, it is unbounded: {self._runaway_text()}."
        return undecided

    @property
    def has_no_optimum(self) -> bool:
        return self.diagnosis.status == "infeasible" or self.diagnosis.directions is not None

    @property
    def warnings(self) -> list[str]:
        """Apart from the summary."""
        return self.diagnosis.troubles + self.faults

    @property
    def runaways(self) -> list[dict[str, str]]:
        """Those in the objective come first."""
        return [
            {"column": full_name(self.original.model.column_names[column]), "direction": direction}
            for column, direction in self._runaway_columns().items()
        ]

    def _runaway_columns(self) -> dict[int, str]:
        directions = self.diagnosis.directions
        if directions is None or self.diagnosis.status == "infeasible":
            return {}
        costs = self.original.model.objective
        columns = sorted(np.flatnonzero(directions).tolist(), key=lambda column: not costs[column])
        return {column: "up" if directions[column] > 0 else "down" for column in columns}

    def _runaway_text(self) -> str:
        names = self.original.model.column_names[list(self._runaway_columns())]
        run = verb(len(names), "runs", "run")
        return f"the objective improves without end as {named('column', names)} {run} away"


def inspect_model(
    original: Original, steps: Steps, seconds: float, *, lp_only: bool = False
) -> Findings:
    found = big_ms(original)
    diagnosis = diagnose(original, steps, seconds, lp_only=lp_only)
    return Findings(original, diagnosis, found, fault_warnings(original, found))


def _conflict_text(conflict: Conflict) -> str:
    model = conflict.part.model
    rows = len(model.row_names)
    sets = model.sets
    if not rows and not sets:
        return (
            f"integer {named('column', model.column_names)} has no whole value between its "
            f"bounds, {number(model.lower[0])} and {number(model.upper[0])}."
        )
    kinds = {"row": model.row_names, "set": sets.names}
    text = " and ".join(named(kind, names) for kind, names in kinds.items() if len(names))
    text += f" cannot {verb(rows + len(sets), 'hold', 'hold together')}"
    limited = limited_columns(conflict.part)
    if len(limited):
        text += f", given the limits on {named('column', model.column_names[limited])}"
    if not conflict.is_minimal:
        text += ". The search ended early, so the set is not known to be minimal"
    elif rows > 1:
        text += ". Without any one of these rows, the others can hold"
    if conflict.is_confirmed:
        return f"{text}. A separate solve by SCIP confirms the conflict."
    return f"{text}. A separate solve by SCIP came to no end, so the conflict is not confirmed."


def limited_columns(part: Original) -> Indices:
    """Those with a bound, or a kind other than continuous."""
    model = part.model
    has_bound = np.isfinite(model.lower) | np.isfinite(model.upper)
    return np.flatnonzero(has_bound | model.integer | part.semi)


def as_json(findings: Findings, path: Path) -> dict[str, Any]:
    original = findings.original
    model = original.model
    diagnosis = findings.diagnosis
    verdict = [findings.summary] if findings.has_no_optimum else []
    return {
        "file": str(path),
        "status": diagnosis.status,
        "summary": findings.summary,
        "warnings": verdict + findings.warnings,
        "notes": findings.notes,
        "sense": "max" if model.maximize else "min",
        "constant": finite(original.constant),
        "rows": len(model.row_names),
        "columns": len(model.column_names),
        "nonzeros": int(model.matrix.nnz),
        "row_kinds": row_kinds(model),
        "column_kinds": column_kinds(original),
        "sets": set_kinds(model),
        "indicators": len(model.indicators),
        "ranges": ranges(model),
        "lp_status": diagnosis.lp_status,
        "lp_bound": None if diagnosis.lp_bound is None else finite(diagnosis.lp_bound),
        **_conflict_json(diagnosis.conflict),
        "runaways": findings.runaways,
        "big_m": [_big_m_json(model, big_m) for big_m in findings.big_ms],
    }


def _conflict_json(conflict: Conflict | None) -> dict[str, Any]:
    if conflict is None:
        return {
            "conflict": [],
            "conflict_sets": [],
            "conflict_bounds": [],
            "conflict_minimal": None,
            "conflict_bounds_minimal": None,
            "conflict_confirmed": None,
        }
    model = conflict.part.model
    bounds = [
        {
            "column": full_name(model.column_names[column]),
            "lower": finite(model.lower[column]),
            "upper": finite(model.upper[column]),
            "integer": bool(model.integer[column]),
            "semi_continuous": bool(conflict.part.semi[column]),
        }
        for column in limited_columns(conflict.part)
    ]
    return {
        "conflict": [full_name(name) for name in model.row_names],
        "conflict_sets": [full_name(name) for name in model.sets.names],
        "conflict_bounds": bounds,
        "conflict_minimal": conflict.is_minimal,
        "conflict_bounds_minimal": conflict.has_minimal_bounds,
        "conflict_confirmed": bool(conflict.is_confirmed),
    }


def _big_m_json(model: Model, big_m: BigM) -> dict[str, Any]:
    is_reducible = big_m.least < big_m.size
    return {
        "row": full_name(model.row_names[big_m.row]),
        "columns": [full_name(model.column_names[column]) for column in big_m.columns],
        "value": big_m.size,
        "least": big_m.least if is_reducible else None,
        "side": finite(big_m.side) if is_reducible else None,
    }
