"""Turns what a process claimed into an answer: checked, and with a status that the numbers bear out."""

from icftosp.checks.checkers import Checker
from icftosp.checks.schedule import replayed
from icftosp.checks.tolerance import differ, exceeds
from icftosp.isolation.job import Execution
from icftosp.methods.base import Proposal
from icftosp.problem.instance import Instance
from icftosp.results.record import PROOFS, SOLVED, Answer, Limits, Usage
from icftosp.solvers.base import Outcome
from icftosp.solvers.monitor import known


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
        algorithm=outcome.algorithm,
        crossover_iterations=outcome.crossover_iterations,
    )
    if values is not None:
        answer = checker.check(answer, values, tolerance)
    elif outcome.status in ("optimal", "gap_limit"):
        return answer.rejected("solver", "no solution came with the claim")
    return _in_time(_settle_proof(answer, limits.gap, tolerance), execution, limits)


def method_answer(
    execution: Execution, instance: Instance, limits: Limits, tolerance: float
) -> Answer:
    if execution.failure:
        return unfinished(execution)
    proposal: Proposal = execution.value
    # A method that watches the clock stops a little before the limit.
    used_its_time = (execution.time or 0) >= 0.95 * limits.time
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
    profit, bound = answer.objective, answer.bound
    if profit is None or bound is None:
        return answer
    if exceeds(profit, bound, tolerance):
        return answer.rejected(
            "solver", f"its own schedule earns {profit:.10g}, more than its bound {bound:.10g}"
        )
    if exceeds(bound, profit, 1e-9):
        return answer
    return _in_time(answer.updated(status="optimal", bound=profit), execution, limits)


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
    return Answer(
        status=execution.failure or "error",
        objective=objective,
        bound=bound,
        message=execution.message,
    )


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
        return answer.rejected(
            "solver", f"its own bound, {bound:.10g}, leaves a gap to {objective:.10g}"
        )
    return answer.updated(status="gap_limit")


def _in_time(answer: Answer, execution: Execution, limits: Limits) -> Answer:
    """A solver that overshoots the limit must gain nothing over one that keeps to it."""
    if answer.status not in SOLVED or (execution.time or 0) <= limits.time:
        return answer
    return answer.updated(
        status="time_limit", claimed=answer.status, message=f"{answer.status} only after the limit"
    )
