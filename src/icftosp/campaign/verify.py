"""Checks 1 and 2: turns what a process claimed into an answer."""

from pathlib import Path
from typing import Any

from icftosp.formulations.base import Formulation
from icftosp.isolation.job import Execution
from icftosp.milp.check import differ, violation
from icftosp.milp.mps_reader import read_own_mps
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import ScheduleError, replay
from icftosp.results.record import PROOFS, SOLVED, Answer, Limits, Usage
from icftosp.solvers.base import Outcome
from icftosp.solvers.monitor import known


def milp_answer(
    execution: Execution,
    mps: Path,
    book: tuple[Instance, Formulation] | None,
    limits: Limits,
    tolerance: float,
) -> Answer:
    if execution.failure:
        return _unfinished(execution)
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
    if values is None:
        if outcome.status in ("optimal", "gap_limit"):
            return answer.rejected("solver", "no solution came with the claim")
        return _in_time(answer, execution, limits)
    if fault := violation(read_own_mps(mps), values, answer.objective, tolerance):
        return answer.rejected("solver", fault)
    assert answer.objective is not None
    checked: dict[str, Any] = {"verified": True}
    if book:
        instance, formulation = book
        try:
            sequence = formulation.decode(instance, values)
            profit = replay(instance, sequence).profit
        except ScheduleError as error:
            # A sound model admits so small an overrun too, since solvers meet rows only to a tolerance.
            slight = error.overrun <= tolerance * max(1, instance.capacity)
            return answer.rejected("tolerance" if slight else "formulation", f"the schedule cannot be run: {error}")
        except Exception as error:
            return answer.rejected("formulation", repr(error))
        if differ(profit, answer.objective, tolerance):
            return answer.rejected("formulation", f"the schedule earns {profit:.10g}, not {answer.objective:.10g}")
        checked |= {"objective": profit, "sequence": tuple(map(int, sequence))}
    return _in_time(_settle_proof(answer.model_copy(update=checked), limits.gap, tolerance), execution, limits)


def exact_answer(execution: Execution, instance: Instance, limits: Limits) -> Answer:
    if execution.failure:
        return _unfinished(execution)
    if execution.value is None:
        return Answer(status="time_limit")
    try:
        profit = replay(instance, execution.value).profit
    except ScheduleError as error:
        return Answer(status="optimal").rejected("solver", f"the schedule cannot be run: {error}")
    answer = Answer(status="optimal", objective=profit, bound=profit, verified=True, sequence=execution.value)
    return _in_time(answer, execution, limits)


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


def _unfinished(execution: Execution) -> Answer:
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
        return answer.model_copy(update={"status": "optimal", "bound": objective})
    if differ(objective, bound, gap_limit + tolerance):
        return answer.rejected("solver", f"its own bound, {bound:.10g}, leaves a gap to {objective:.10g}")
    return answer.model_copy(update={"status": "gap_limit"})


def _in_time(answer: Answer, execution: Execution, limits: Limits) -> Answer:
    """A solver that overshoots the limit must gain nothing over one that keeps to it."""
    if answer.status not in SOLVED or (execution.time or 0) <= limits.time:
        return answer
    late = {
        "status": "time_limit",
        "claimed": answer.status,
        "message": f"{answer.status} only after the limit",
    }
    return answer.model_copy(update=late)
