"""Puts a MILP solver's solution through checks 1 and 2, as its kind of instance needs them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Protocol

import numpy as np

from icftosp.checks.firmness import firmness
from icftosp.checks.schedule import replayed
from icftosp.checks.solution import Solution
from icftosp.formulations.base import Formulation
from icftosp.milp.model_file import read_model_file
from icftosp.milp.read_back import read_back
from icftosp.milp.rewrite import COLUMN_LABEL
from icftosp.problem.instance import Instance
from icftosp.results.record import Answer

# A stored copy is named by its content, so it cannot change under the cache.
_read_stored_copy = lru_cache(maxsize=1)(read_model_file)


class Checker(Protocol):
    def check(self, answer: Answer, values: Mapping[str, float], tolerance: float) -> Answer:
        """The answer, verified or rejected."""


@dataclass(frozen=True)
class BookChecker:
    """Checks a solution of the model that a formulation made of an order book."""

    mps: Path
    instance: Instance
    formulation: Formulation

    def check(self, answer: Answer, values: Mapping[str, float], tolerance: float) -> Answer:
        model = read_back(self.mps)
        try:
            solution = Solution.of(model, values)
        except ValueError as error:
            return answer.rejected("solver", str(error))
        answer = answer.updated(violation=solution.largest_violation)
        if fault := solution.fault(answer.objective, tolerance):
            return answer.rejected("solver", fault)
        try:
            sequence = self.formulation.decode(self.instance, values)
            answer = replayed(answer, self.instance, sequence, tolerance, "formulation")
        except Exception as error:
            return answer.rejected("formulation", repr(error))
        if answer.fault == "formulation" and firmness(solution, tolerance).strain:
            return answer.updated(
                fault="tolerance"
            )  # the model itself does not allow this schedule
        return answer


@dataclass(frozen=True)
class FileChecker:
    """Checks a solution of the rewritten copy against the user's own file, so that a wrong rewrite would show."""

    mps: Path
    original: Path

    def check(self, answer: Answer, values: Mapping[str, float], tolerance: float) -> Answer:
        original = _read_stored_copy(self.original)
        numbers = range(1, len(original.semi) + 1)
        x = np.array(
            [values.get(f"{COLUMN_LABEL}_{number}", 0.0) for number in numbers], dtype=float
        )
        solution = Solution.of_original(original, x)
        answer = answer.updated(violation=solution.largest_violation)
        fault = solution.fault(answer.objective, tolerance)
        suspect = self._suspect(answer, values, tolerance) if fault else None
        if fault and suspect:
            return answer.rejected(suspect, fault)
        firm = firmness(solution, tolerance)
        return answer.updated(verified=True, firm_objective=firm.objective, strain=firm.strain)

    def _suspect(self, answer: Answer, values: Mapping[str, float], tolerance: float) -> str | None:
        """Who is at fault for a solution that the original does not allow. None if the tolerance explains it."""
        copy = read_back(self.mps)
        try:
            solution = Solution.of(copy, values)
        except ValueError:
            return "solver"
        if solution.fault(answer.objective, tolerance):
            return "solver"
        # A switch that is almost 0 lets its semi-continuous column stray a little from 0.
        rounded = Solution(copy, np.where(copy.integer, np.rint(solution.x), solution.x))
        return None if rounded.fault(answer.objective, tolerance) else "rewrite"
