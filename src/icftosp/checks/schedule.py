"""Check 2: a schedule against the problem."""

from icftosp.checks.tolerance import exceeds
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import AnySequences, ScheduleError, per_tester, replay
from icftosp.results.record import Answer


def replayed(
    answer: Answer, instance: Instance, sequences: AnySequences, tolerance: float, suspect: str
) -> Answer:
    """The answer with its schedule and that schedule's own profit, or rejected with the suspect at fault."""
    try:
        schedule = replay(instance, sequences)
    except ScheduleError as error:
        # A sound model admits so small an overrun too, since solvers meet rows only to a tolerance.
        slight = error.overrun <= tolerance * max(1, instance.capacity)
        return answer.rejected(
            "tolerance" if slight else suspect, f"the schedule cannot be run: {error}"
        )
    profit = schedule.profit
    claimed = profit if answer.objective is None else answer.objective
    # Short of its optimum, a model may let an order wait and pay for lateness that the replay avoids.
    may_earn_more = any(order.late_cost for order in instance.orders)
    if exceeds(claimed, profit, tolerance) or (
        exceeds(profit, claimed, tolerance) and not may_earn_more
    ):
        return answer.rejected(suspect, f"the schedule earns {profit:.10g}, not {claimed:.10g}")
    lanes = tuple(map(tuple, per_tester(sequences)))
    answer = answer.updated(
        objective=profit, firm_objective=profit, late_orders=schedule.late_orders, verified=True
    )
    return answer.updated(sequences=lanes) if len(lanes) > 1 else answer.updated(sequence=lanes[0])
