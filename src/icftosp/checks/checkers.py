"""Puts a MILP solver's solution through checks 1 and 2, as its kind of instance needs them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Protocol

import numpy as np

from icftosp.checks.firmness import firmness
from icftosp.checks.schedule import replayed
from icftosp.checks.solution import Solution, name_text
from icftosp.formulations.base import Formulation
from icftosp.isolation.sandbox import SandboxPool
from icftosp.milp.model_file import read_model_file
from icftosp.milp.original import Original
from icftosp.milp.read_back import read_back
from icftosp.milp.rewrite import COLUMN_LABEL
from icftosp.problem.instance import Instance
from icftosp.problem.profits import profit_floor
from icftosp.results.record import Answer

# A stored copy is named by its content, so it cannot change under the cache.
_read_stored_copy = lru_cache(maxsize=1)(read_model_file)
_NEUTRAL_NAME = re.compile(rf"\b({COLUMN_LABEL}|r|if|ifmost|on|least|most)_(\d+)\b")
"""A column or a row as milp/rewrite.py names it."""
_ROW_LABELS = ("r", "if", "ifmost")
_LEAK = "it slips through a big-M of the reformulation"


class Checker(Protocol):
    @property
    def money_unit(self) -> float:
        """What one unit of the solver's objective is worth."""

    @property
    def floor(self) -> float:
        """The objective's floor; see tolerance.py."""

    def in_own_names(self, message: str) -> str:
        """A solver's message, with the names that the user knows."""

    def check(self, answer: Answer, values: Mapping[str, float], tolerance: float) -> Answer:
        """The answer, verified or rejected."""


@dataclass(frozen=True)
class BookChecker:
    """Checks a solution of the model that a formulation made of an order book."""

    mps: Path
    instance: Instance
    formulation: Formulation
    pool: SandboxPool | None = None

    @cached_property
    def money_unit(self) -> float:
        return self.formulation.money_unit(self.instance)

    @cached_property
    def floor(self) -> float:
        return profit_floor(self.instance)

    def in_own_names(self, message: str) -> str:
        return message

    def check(self, answer: Answer, values: Mapping[str, float], tolerance: float) -> Answer:
        model = read_back(self.mps)
        model = replace(model, objective=model.objective * self.money_unit)
        try:
            solution = Solution.of(model, values)
        except ValueError as error:
            return answer.rejected("solver", str(error))
        answer = answer.updated(violation=solution.largest_violation)
        if fault := solution.fault(answer.objective, tolerance, self.floor):
            return answer.rejected("solver", fault)
        try:
            sequence = self.formulation.decode(self.instance, values)
            answer = replayed(answer, self.instance, sequence, tolerance, "formulation")
        except Exception as error:
            return answer.rejected("formulation", repr(error))
        if answer.fault != "formulation":
            return answer
        # If the model itself does not allow this schedule, the formulation is not at fault.
        leans = firmness(solution, tolerance, self.floor, self.pool).strain
        return answer.updated(fault="tolerance") if leans else answer


@dataclass(frozen=True)
class FileChecker:
    """Checks a solution of the rewritten copy against the user's file, so a bad rewrite shows."""

    mps: Path
    """The copy that the solver got, which may be a reformulation."""
    original: Path
    reading: Mapping[str, str] = field(default_factory=dict)
    floor: float = 1.0
    pool: SandboxPool | None = None
    money_unit: float = field(default=1.0, init=False)

    def in_own_names(self, message: str) -> str:
        return _NEUTRAL_NAME.sub(self._own_name, message)

    def check(self, answer: Answer, values: Mapping[str, float], tolerance: float) -> Answer:
        original = self._read()
        numbers = range(1, len(original.semi) + 1)
        x = np.array([values.get(f"{COLUMN_LABEL}_{n}", 0.0) for n in numbers], dtype=float)
        solution = Solution.of_original(original, x)
        answer = answer.updated(violation=solution.largest_violation)
        fault = solution.fault(answer.objective, tolerance, self.floor)
        if fault and solution.logic_fault(tolerance):
            if self._leaks(values, tolerance):
                return answer.rejected("tolerance or reformulation", f"{_LEAK}: {fault}")
            return answer.rejected("solver", fault)
        suspect = self._suspect(answer, values, tolerance) if fault else None
        if fault and suspect:
            return answer.rejected(suspect, fault)
        # A pure LP's proof is set against its relaxation, which was solved once for all runs.
        improve = answer.status == "optimal" and not original.model.is_lp
        firm = firmness(solution, tolerance, self.floor, self.pool, improve=improve)
        return answer.updated(
            verified=True,
            firm_objective=firm.objective,
            strain=firm.strain,
            improved_objective=firm.improved,
        )

    def _read(self) -> Original:
        return _read_stored_copy(self.original, **self.reading)

    def _own_name(self, neutral: re.Match[str]) -> str:
        label = neutral[1]
        position = int(neutral[2]) - 1
        model = self._read().model
        names = model.row_names if label in _ROW_LABELS else model.column_names
        if not 0 <= position < len(names):
            return neutral[0]
        name = name_text(names[position])
        if label in (COLUMN_LABEL, *_ROW_LABELS):
            return name
        return f"{name} (its switch between on and off)"

    def _leaks(self, values: Mapping[str, float], tolerance: float) -> bool:
        """Whether the copy allows what breaks a set or an indicator of the original.

        Some solvers round their integers afterwards, so each may have been off by the tolerance.
        """
        try:
            solution = Solution.of(read_back(self.mps), values)
        except ValueError:
            return False
        if not np.isfinite(solution.x).all() or solution.logic_fault(tolerance):
            return False
        copy = solution.model
        is_outside = solution.bound_violations > tolerance * np.maximum(1, np.abs(solution.x))
        is_broken = solution.broken_rows(tolerance, leeway=abs(copy.matrix) @ copy.integer)
        return not (is_outside.any() or is_broken.any() or (solution.fractions > tolerance).any())

    def _suspect(self, answer: Answer, values: Mapping[str, float], tolerance: float) -> str | None:
        """Who is at fault for a solution that the original forbids. None if it is the tolerance."""
        copy = read_back(self.mps)
        try:
            solution = Solution.of(copy, values)
        except ValueError:
            return "solver"
        if solution.fault(answer.objective, tolerance, self.floor):
            return "solver"
        # A switch that is almost 0 lets its semi-continuous column stray a little from 0.
        rounded = replace(solution, x=np.where(copy.integer, np.rint(solution.x), solution.x))
        return None if rounded.fault(answer.objective, tolerance, self.floor) else "rewrite"
