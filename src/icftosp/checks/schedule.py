"""Check 2: a schedule against the problem."""

from collections.abc import Sequence

from icftosp.checks.tolerance import differ
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import ScheduleError, replay
from icftosp.results.record import Answer


def replayed(answer: Answer, instance: Instance, sequence: Sequence[int], tolerance: float, suspect: str) -> Answer:
    """The answer with its schedule and that schedule's own profit, or rejected with the suspect at fault."""
    try:
        profit = replay(instance, sequence).profit
    except ScheduleError as error:
        # A sound model admits so small an overrun too, since solvers meet rows only to a tolerance.
        slight = error.overrun <= tolerance * max(1, instance.capacity)
        return answer.rejected("tolerance" if slight else suspect, f"the schedule cannot be run: {error}")
    if answer.objective is not None and differ(profit, answer.objective, tolerance):
        return answer.rejected(suspect, f"the schedule earns {profit:.10g}, not {answer.objective:.10g}")
    return answer.updated(objective=profit, firm_objective=profit, sequence=tuple(map(int, sequence)), verified=True)
