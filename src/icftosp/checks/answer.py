"""Turns what a process claimed into an answer: checked, with a status that the numbers bear out."""

from dataclasses import replace
from pathlib import Path

from icftosp.checks.checkers import Checker
from icftosp.checks.duality import tolerance_for, with_residuals
from icftosp.checks.schedule import replayed
from icftosp.isolation.job import Execution
from icftosp.methods.base import Proposal
from icftosp.milp.read_back import read_back
from icftosp.problem.instance import Instance
from icftosp.problem.profits import profit_floor
from icftosp.results.record import PROOFS, SOLVED, Answer, Limits, Usage
from icftosp.solvers.base import Outcome
from icftosp.solvers.monitor import Point, known
from icftosp.tolerance import differ, exceeds

_ROUNDING = 1e-9
"""A gap this small is closed."""
_ALL_THE_TIME = 0.95
"""A method that watches the clock stops a little before the limit."""


def milp_answer(execution: Execution, checker: Checker, limits: Limits, tolerance: float) -> Answer:
    """In the instance's own money and names."""
    if execution.failure:
        trajectory = _in_money(execution.trajectory, checker.money_unit)
        message = checker.in_own_names(execution.message)
        return unfinished(replace(execution, trajectory=trajectory, message=message))
    outcome: Outcome = execution.value
    if execution.time is None and outcome.status not in ("error", "skipped"):
        return Answer(status="error", message="the adapter never entered `monitor.solving()`")
    no_optimum = outcome.status in PROOFS and outcome.status != "optimal"
    values = None if no_optimum else outcome.values
    answer = Answer(
        status=outcome.status,
        objective=None if values is None else _worth(outcome.objective, checker.money_unit),
        bound=None if no_optimum else _worth(outcome.bound, checker.money_unit),
        nodes=outcome.nodes,
        iterations=outcome.iterations,
        work=outcome.work,
        message=checker.in_own_names(outcome.message),
        algorithm=outcome.algorithm,
        crossover_iterations=outcome.crossover_iterations,
        start_accepted=outcome.start_accepted,
    )
    if values is not None:
        answer = checker.check(answer, values, tolerance)
        answer = _settle_proof(answer, limits.gap, tolerance, checker.floor)
    elif outcome.status in ("optimal", "gap_limit"):
        return answer.rejected("solver", "no solution came with the claim")
    return _in_time(answer, execution, limits)


def lp_answer(
    execution: Execution, checker: Checker, mps: Path, limits: Limits, tolerance: float
) -> Answer:
    """Like `milp_answer`, for a run on a pure LP that ended by itself."""
    outcome: Outcome = execution.value
    own_tolerance = tolerance_for(outcome, tolerance)
    answer = milp_answer(execution, checker, limits, own_tolerance)
    if own_tolerance > tolerance:
        answer = answer.updated(judged_at=own_tolerance)
    floor = checker.floor / checker.money_unit
    return with_residuals(answer, outcome, read_back(mps), own_tolerance, floor)


def method_answer(
    execution: Execution, instance: Instance, limits: Limits, tolerance: float
) -> Answer:
    if execution.failure:
        return unfinished(execution)
    proposal: Proposal = execution.value
    used_its_time = (execution.time or 0) >= _ALL_THE_TIME * limits.time
    answer = Answer(
        status="time_limit" if used_its_time else "unproved",
        bound=proposal.bound,
        iterations=proposal.iterations,
    )
    if proposal.infeasible and proposal.sequence is None:
        return _in_time(answer.updated(status="infeasible", bound=None), execution, limits)
    if proposal.sequence is None:
        return answer
    answer = replayed(answer, instance, proposal.sequence, 0, "solver")
    profit = answer.objective
    bound = answer.bound
    if profit is None or bound is None:
        return answer
    floor = profit_floor(instance)
    if exceeds(profit, bound, tolerance, floor):
        message = f"its own schedule earns {profit:.10g}, more than its bound {bound:.10g}"
        return answer.rejected("solver", message)
    if exceeds(bound, profit, _ROUNDING, floor):
        return answer
    return _in_time(answer.updated(status="optimal", bound=profit), execution, limits)


def usage(execution: Execution, answer: Answer, money_unit: float = 1.0) -> Usage:
    skipped = answer.status == "skipped"  # perhaps only after the solve, whose log told why
    trajectory = [] if skipped else _in_money(execution.trajectory, money_unit)
    has_figures = answer.objective is not None or answer.bound is not None
    if execution.time is not None and has_figures:
        trajectory = [*trajectory, (round(execution.time, 6), answer.objective, answer.bound)]
    return Usage(
        time=None if skipped else execution.time,
        cpu_time=execution.cpu_time,
        read_time=execution.read_time,
        memory_mb=execution.memory_mb,
        trajectory=tuple(trajectory),
    )


def unfinished(execution: Execution) -> Answer:
    """What the run last reported is kept, though with no solution at hand it cannot be checked."""
    answer = Answer(status=execution.failure or "error", message=execution.message)
    if not execution.trajectory:
        return answer
    _, objective, bound = execution.trajectory[-1]
    return answer.updated(objective=objective, bound=bound)


def _in_money(trajectory: list[Point], money_unit: float) -> list[Point]:
    if money_unit == 1:
        return trajectory
    return [
        (seconds, _worth(objective, money_unit), _worth(bound, money_unit))
        for seconds, objective, bound in trajectory
    ]


def _worth(value: float | None, money_unit: float) -> float | None:
    value = known(value)
    return None if value is None else value * money_unit


def _settle_proof(answer: Answer, gap_limit: float, tolerance: float, floor: float) -> Answer:
    """Solvers call a stop at the gap limit optimal, and the other way round: go by the numbers."""
    objective = answer.objective
    bound = answer.bound
    if answer.status not in ("optimal", "gap_limit") or objective is None:
        return answer
    if bound is None and answer.status == "gap_limit":
        return answer.rejected("solver", "no bound came with the claim")
    closed = _ROUNDING if gap_limit else tolerance
    if bound is None or not differ(objective, bound, closed, floor):
        return answer.updated(status="optimal", bound=objective)
    if differ(objective, bound, gap_limit + tolerance, floor):
        message = f"its own bound, {bound:.10g}, leaves a gap to {objective:.10g}"
        return answer.rejected("solver", message)
    return answer.updated(status="gap_limit")


def _in_time(answer: Answer, execution: Execution, limits: Limits) -> Answer:
    """A solver that overshoots the limit must gain nothing over one that keeps to it."""
    if answer.status not in SOLVED or (execution.time or 0) <= limits.time:
        return answer
    message = f"{answer.status} only after the limit"
    return answer.updated(status="time_limit", claimed=answer.status, message=message)
