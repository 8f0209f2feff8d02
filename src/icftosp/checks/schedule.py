"""Check 2: a schedule against the problem."""

from icftosp.problem.instance import Instance
from icftosp.problem.profits import profit_floor
from icftosp.problem.schedule import AnySequences, ScheduleError, per_tester, replay
from icftosp.results.record import Answer
from icftosp.tolerance import exceeds


def replayed(
    answer: Answer, instance: Instance, sequences: AnySequences, tolerance: float, suspect: str
) -> Answer:
    """The answer with its schedule and that schedule's profit, or rejected with the suspect."""
    try:
        schedule = replay(instance, sequences)
    except ScheduleError as error:
        # A sound model admits so small an overrun too, since solvers meet rows only to a tolerance.
        slight = error.overrun <= tolerance * instance.capacity
        fault = "tolerance" if slight else suspect
        return answer.rejected(fault, f"the schedule cannot be run: {error}")
    profit = schedule.profit
    claimed = answer.objective
    if claimed is not None and not _bears_out(profit, claimed, instance, tolerance):
        return answer.rejected(suspect, f"the schedule earns {profit:.10g}, not {claimed:.10g}")
    answer = answer.updated(
        objective=profit, firm_objective=profit, late_orders=schedule.late_orders, verified=True
    )
    lanes = tuple(map(tuple, per_tester(sequences)))
    return answer.updated(sequences=lanes) if len(lanes) > 1 else answer.updated(sequence=lanes[0])


def _bears_out(profit: float, claimed: float, instance: Instance, tolerance: float) -> bool:
    floor = profit_floor(instance)
    if exceeds(claimed, profit, tolerance, floor):
        return False
    # Short of its optimum, a model may let an order wait, and pay for lateness that a replay
    # avoids.
    may_earn_more = any(order.late_cost for order in instance.orders)
    return may_earn_more or not exceeds(profit, claimed, tolerance, floor)
