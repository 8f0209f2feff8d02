"""Check 1: a solution against the model, to the tolerance that solvers work to."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from icftosp.arrays import Flags, Floats
from icftosp.milp.logic import held_at, left_out
from icftosp.milp.model import Model
from icftosp.milp.original import Original
from icftosp.tolerance import differ

_CANCELLATION = 1e-4
"""An objective this far below its terms has lost too many digits to be compared by its size."""


@dataclass(frozen=True, eq=False)
class Solution:
    model: Model
    """`of` and `of_original` give it the bounds and sides that its sets and indicators ask of x."""
    x: Floats
    constant: float = 0.0

    @classmethod
    def of(cls, model: Model, values: Mapping[str, float]) -> "Solution":
        """Raises ValueError if a value is for no column of the model."""
        names = [name.decode() for name in model.column_names]
        strangers = values.keys() - names
        if strangers:
            raise ValueError(f"the model has no column {min(strangers)}")
        x = np.array([values.get(name, 0.0) for name in names], dtype=float)
        return cls(held_at(model, x), x)

    @classmethod
    def of_original(cls, original: Original, x: Floats) -> "Solution":
        """A semi-continuous column that lies nearer to 0 than to its range is held to 0."""
        model = original.model
        off = original.semi & (np.abs(x) < _distance(x, model.lower, model.upper))
        off |= original.semi & (model.lower > model.upper)
        held = replace(
            model, lower=np.where(off, 0, model.lower), upper=np.where(off, 0, model.upper)
        )
        return cls(held_at(held, x), x, original.constant)

    @property
    def objective(self) -> float:
        return float(self.model.objective @ self.x) + self.constant

    @property
    def objective_scale(self) -> float:
        """The sum of the sizes of the objective's terms."""
        return float(np.abs(self.model.objective) @ np.abs(self.x))

    @property
    def row_violations(self) -> Floats:
        return _distance(self.model.matrix @ self.x, self.model.row_lower, self.model.row_upper)

    @property
    def bound_violations(self) -> Floats:
        return _distance(self.x, self.model.lower, self.model.upper)

    @property
    def fractions(self) -> Floats:
        return np.where(self.model.integer, np.abs(self.x - np.rint(self.x)), 0)

    @property
    def row_scales(self) -> Floats:
        """The larger of each row's positive and negative parts: its rounding errors grow so."""
        matrix = self.model.matrix
        scales: Floats = (abs(matrix) @ np.abs(self.x) + np.abs(matrix @ self.x)) / 2
        return scales

    @property
    def largest_violation(self) -> float | None:
        """Absolute, of a row, a bound or an integrality. None if a value is no number."""
        if not np.isfinite(self.x).all():
            return None
        largest = np.concatenate([self.row_violations, self.bound_violations, self.fractions]).max()
        return float(largest) if np.isfinite(largest) else None

    def fault(self, claimed: float | None, tolerance: float, floor: float = 1.0) -> str | None:
        """What is wrong with the solution or its claimed objective, or None."""
        if not np.isfinite(self.x).all():
            return self.column_text(~np.isfinite(self.x), "is no number")
        if fault := self.logic_fault(tolerance):
            return fault
        outside = self.bound_violations > tolerance * np.maximum(1, np.abs(self.x))
        if outside.any():
            return self.column_text(outside, "is out of bounds")
        fractional = self.fractions > tolerance
        if fractional.any():
            return self.column_text(fractional, "is not whole")
        broken = self.broken_rows(tolerance)
        if broken.any():
            return self.row_text(broken)
        worth = f"the solution is worth {self.objective:.10g}"
        if claimed is None:
            return f"{worth}, no objective was claimed"
        floor = max(floor, _CANCELLATION * self.objective_scale)
        if differ(self.objective, claimed, tolerance, floor):
            return f"{worth}, not the claimed {claimed:.10g}"
        return None

    def logic_fault(self, tolerance: float) -> str | None:
        """Which special ordered set or indicator is broken, or None."""
        if not self.model.has_logic:
            return None
        return self._set_fault(tolerance) or self._indicator_fault(tolerance)

    def broken_rows(self, tolerance: float, leeway: Floats | float = 0) -> Flags:
        """`leeway` adds to the size that the tolerance is a share of."""
        broken: Flags = self.row_violations > tolerance * (np.maximum(1, self.row_scales) + leeway)
        return broken

    def _set_fault(self, tolerance: float) -> str | None:
        sets = self.model.sets
        is_stray = left_out(sets, self.x) & (np.abs(self.x[sets.columns]) > tolerance)
        if not is_stray.any():
            return None
        member = is_stray.argmax()
        owner = sets.owners[member]
        allowed = "one member" if sets.kinds[owner] == 1 else "two neighbours"
        fault = f"breaks set {name_text(sets.names[owner])}, where only {allowed} may be non-zero"
        return self.column_text(np.arange(len(self.x)) == sets.columns[member], fault)

    def _indicator_fault(self, tolerance: float) -> str | None:
        model = self.model
        indicators = model.indicators
        held = Solution(held_at(model, self.x), self.x)
        is_broken = held.broken_rows(tolerance)[indicators.rows]
        if not is_broken.any():
            return None
        first = is_broken.argmax()
        switch = name_text(model.column_names[indicators.switches[first]])
        row = held.row_text(np.arange(len(model.row_names)) == indicators.rows[first])
        return f"{row}, though {switch} = {indicators.values[first]} switches it on"

    def column_text(self, wrong: Flags, fault: str) -> str:
        column = wrong.argmax()
        return f"{name_text(self.model.column_names[column])} = {self.x[column]:.10g} {fault}"

    def row_text(self, broken: Flags) -> str:
        model = self.model
        row = broken.argmax()
        activity = (model.matrix @ self.x)[row]
        side = np.clip(activity, model.row_lower[row], model.row_upper[row])
        name = name_text(model.row_names[row])
        return f"row {name} is {activity:.13g}, past its side {side:.13g}"


def _distance(values: Floats, lower: Floats, upper: Floats) -> Floats:
    return np.maximum(np.maximum(lower - values, values - upper), 0)


def name_text(name: bytes) -> str:
    return name.decode(errors="replace")[:120]
