"""An LP that is changed a little and solved again, by HiGHS. No proof rests on what it says."""

import itertools
import math
from enum import Enum, auto
from typing import Any

import highspy
import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.problem.detours import TimeCheck

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    # Devex, since the steepest edge's weights would be computed anew after every change.
    "simplex_dual_edge_weight_strategy": 1,
}
_SECONDS_AT_ONCE = 0.25
_NO_LIMIT = 2**31 - 1
_STATUSES = np.array(
    [
        highspy.HighsBasisStatus.kLower,
        highspy.HighsBasisStatus.kUpper,
        highspy.HighsBasisStatus.kBasic,
    ],
    dtype=object,
)
AT_LOWER = 0
AT_UPPER = 1
BASIC = 2

Entries = tuple[Indices, Indices, Floats]
"""For each non-zero: which of the new rows or columns it is in, where in that, and its value."""


class Ending(Enum):
    SOLVED = auto()
    CUT_OFF = auto()
    INFEASIBLE = auto()
    UNFINISHED = auto()
    FAILED = auto()


_ENDINGS = {
    highspy.HighsModelStatus.kOptimal: Ending.SOLVED,
    highspy.HighsModelStatus.kObjectiveBound: Ending.CUT_OFF,
    highspy.HighsModelStatus.kInfeasible: Ending.INFEASIBLE,
    highspy.HighsModelStatus.kIterationLimit: Ending.UNFINISHED,
}


def entries(*blocks: tuple[Any, Any, Any]) -> Entries:
    """Joins blocks of non-zeros, in each of which a single number may stand for all."""
    nothing = (np.zeros(0, dtype=np.intp), 0, 0.0)
    parts = zip(*itertools.starmap(np.broadcast_arrays, (nothing, *blocks)), strict=True)
    lines, places, values = map(np.concatenate, parts)
    return lines, places, values


class Simplex:
    """It maximises. HiGHS is given the negated objective, since only a minimum can be cut off."""

    def __init__(self, check_time: TimeCheck) -> None:
        self._check_time = check_time
        self._highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self.iterations = 0

    def clear(self) -> None:
        self._highs.clearModel()

    def add_columns(self, gain: Floats, lower: Floats, upper: Floats, nonzeros: Entries) -> None:
        self._highs.addCols(len(gain), -gain, lower, upper, *_packed(len(gain), nonzeros))

    def add_rows(self, lower: Floats, upper: Floats, nonzeros: Entries) -> None:
        self._highs.addRows(len(lower), lower, upper, *_packed(len(lower), nonzeros))

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def set_gains(self, gain: Floats) -> None:
        """Of the first columns."""
        self._highs.changeColsCost(len(gain), np.arange(len(gain), dtype=np.int32), -gain)

    def basic(self) -> tuple[Flags, Flags]:
        """Which columns, and which rows."""
        _, basic = self._highs.getBasicVariables()
        columns = np.zeros(self._highs.getNumCol(), dtype=bool)
        columns[basic[basic >= 0]] = True
        rows = np.zeros(self._highs.getNumRow(), dtype=bool)
        rows[-1 - basic[basic < 0]] = True
        return columns, rows

    def basis(self) -> Any:
        return self._highs.getBasis()

    def return_to(self, basis: Any) -> None:
        self._highs.setBasis(basis)

    def start_from(self, column_statuses: Indices, row_statuses: Indices) -> None:
        basis = highspy.HighsBasis()
        basis.col_status = _STATUSES[column_statuses].tolist()
        basis.row_status = _STATUSES[row_statuses].tolist()
        basis.alien = False
        self._highs.setBasis(basis)

    def solve(self, cutoff: float = -math.inf, most_iterations: int = _NO_LIMIT) -> Ending:
        self._highs.setOptionValue("objective_bound", -cutoff)
        self._highs.setOptionValue("simplex_iteration_limit", most_iterations)
        ending = self._run()
        if ending is Ending.FAILED:
            self._highs.clearSolver()
            ending = self._run()
        return ending

    def objective(self) -> float:
        return -float(self._highs.getObjectiveValue())

    def solution(self) -> tuple[Floats, Floats]:
        """The columns' values, and the rows' duals, which are positive on an upper limit."""
        solution = self._highs.getSolution()
        return np.array(solution.col_value), -np.array(solution.row_dual)

    def ray(self) -> Floats:
        """Duals that are to show that there is no solution. All are 0 if HiGHS has none."""
        _, exists, ray = self._highs.getDualRay()
        return -np.array(ray) if exists else np.zeros(self._highs.getNumRow())

    def _run(self) -> Ending:
        highs = self._highs
        while True:
            self._check_time()
            highs.setOptionValue("time_limit", highs.getRunTime() + _SECONDS_AT_ONCE)
            highs.run()
            _, iterations = highs.getInfoValue("simplex_iteration_count")
            self.iterations += max(iterations, 0)
            if highs.getModelStatus() != highspy.HighsModelStatus.kTimeLimit:
                return _ENDINGS.get(highs.getModelStatus(), Ending.FAILED)


def _packed(count: int, nonzeros: Entries) -> tuple[int, Any, Any, Floats]:
    lines, places, values = nonzeros
    order = np.argsort(lines, kind="stable")
    starts = np.searchsorted(lines[order], np.arange(count))
    return len(order), starts.astype(np.int32), places[order].astype(np.int32), values[order]
