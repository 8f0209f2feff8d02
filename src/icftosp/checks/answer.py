"""Turns what a process claimed into an answer, by checks 1 and 2."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Protocol

import numpy as np

from icftosp.checks.firmness import firmness
from icftosp.checks.schedule import replayed
from icftosp.checks.solution import Solution
from icftosp.checks.tolerance import differ
from icftosp.formulations.base import Formulation
from icftosp.isolation.job import Execution
from icftosp.milp.model_file import read_model_file
from icftosp.milp.read_back import read_back
from icftosp.milp.rewrite import COLUMN_LABEL
from icftosp.problem.instance import Instance
from icftosp.results.record import PROOFS, SOLVED, Answer, Limits, Usage
from icftosp.solvers.base import Outcome
from icftosp.solvers.monitor import known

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
            return answer.updated(fault="tolerance")  # the model itself does not allow this schedule
        return answer


@dataclass(frozen=True)
class FileChecker:
    """Checks a solution of the rewritten copy against the user's own file, so that a wrong rewrite would show."""

    mps: Path
    original: Path

    def check(self, answer: Answer, values: Mapping[str, float], tolerance: float) -> Answer:
        original = _read_stored_copy(self.original)
        numbers = range(1, len(original.semi) + 1)
        x = np.array([values.get(f"{COLUMN_LABEL}_{number}", 0.0) for number in numbers], dtype=float)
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


def milp_answer(execution: Execution, checker: Checker, limits: Limits, tolerance: float) -> Answer:
    if execution.failure:
        return unfinished(execution)
    outcome: Outcome = execution.value
    if execution.time is None and outcome.status not in ("error", "skipped"):
        return Answer(status="error", message="the adapter never entered `monitor.solving()`")
    no_optimum = outcome.status in PROOFS and outcome.status != "optimal"
    values = None if no_optimum else outcome.values
    answer = Answer(
        status=outcome.status,
        objective=None if values is None else known(outcome.objective),
        bound=None if no_optimum else known(outcome.bound),
        nodes=outcome.nodes,
        iterations=outcome.iterations,
        work=outcome.work,
        message=outcome.message,
    )
    if values is not None:
        answer = checker.check(answer, values, tolerance)
    elif outcome.status in ("optimal", "gap_limit"):
        return answer.rejected("solver", "no solution came with the claim")
    return _in_time(_settle_proof(answer, limits.gap, tolerance), execution, limits)


def exact_answer(execution: Execution, instance: Instance, limits: Limits) -> Answer:
    if execution.failure:
        return unfinished(execution)
    if execution.value is None:
        return Answer(status="time_limit")
    answer = replayed(Answer(status="optimal"), instance, execution.value, 0, "solver")
    return _in_time(answer.updated(bound=answer.objective), execution, limits)


def usage(execution: Execution, answer: Answer) -> Usage:
    trajectory = execution.trajectory
    if execution.time is not None and (answer.objective is not None or answer.bound is not None):
        trajectory = [*trajectory, (round(execution.time, 6), answer.objective, answer.bound)]
    return Usage(
        time=None if answer.status == "skipped" else execution.time,
        cpu_time=execution.cpu_time,
        read_time=execution.read_time,
        memory_mb=execution.memory_mb,
        trajectory=tuple(trajectory),
    )


def unfinished(execution: Execution) -> Answer:
    """What the run last reported is kept, though with no solution at hand it cannot be checked."""
    _, objective, bound = execution.trajectory[-1] if execution.trajectory else (0, None, None)
    return Answer(status=execution.failure or "error", objective=objective, bound=bound, message=execution.message)


def _settle_proof(answer: Answer, gap_limit: float, tolerance: float) -> Answer:
    """Solvers call a stop at the gap limit optimal, and the other way round: go by the numbers."""
    objective, bound = answer.objective, answer.bound
    if answer.status not in ("optimal", "gap_limit") or objective is None:
        return answer
    if bound is None and answer.status == "gap_limit":
        return answer.rejected("solver", "no bound came with the claim")
    if bound is None or not differ(objective, bound, 1e-9 if gap_limit else tolerance):
        return answer.updated(status="optimal", bound=objective)
    if differ(objective, bound, gap_limit + tolerance):
        return answer.rejected("solver", f"its own bound, {bound:.10g}, leaves a gap to {objective:.10g}")
    return answer.updated(status="gap_limit")


def _in_time(answer: Answer, execution: Execution, limits: Limits) -> Answer:
    """A solver that overshoots the limit must gain nothing over one that keeps to it."""
    if answer.status not in SOLVED or (execution.time or 0) <= limits.time:
        return answer
    return answer.updated(status="time_limit", claimed=answer.status, message=f"{answer.status} only after the limit")
