"""How a plan differs from the previous one, and why."""

from collections.abc import Mapping

from icftosp.planner.plan import Change, Plan
from icftosp.problem.instance import Instance, Order
from icftosp.problem.schedule import Run, Sequences, Step
from icftosp.prose import listed

Lanes = Mapping[str, list[int]]
"""By the tester's name, the positions of its orders in turn. The tester may be gone."""
_MOST_NAMED = 3

_OBSTACLES = {
    "eligibility": "It may no longer run on {}.",
    "deadline": "In its turn on {} it would now miss its deadline.",
    "capacity": "In its turn on {} it no longer fits into the tester's time.",
}


def lost_places(instance: Instance, was: Lanes) -> dict[int, str]:
    """The orders that can no longer run as they were planned, each with the reason."""
    testers = {tester.name: tester for tester in instance.floor}
    lost: dict[int, str] = {}
    for name, lane in was.items():
        if name not in testers:
            lost |= dict.fromkeys(lane, f"The book no longer has the tester {name}.")
            continue
        run = Run(instance, testers[name])
        for order in lane:
            if obstacle := run.try_to_add(instance.orders[order]):
                lost[order] = _OBSTACLES[obstacle].format(name)
    return lost


def changes_from(
    instance: Instance, was: Lanes, kept: Sequences, lost: Mapping[int, str], plan: Plan
) -> tuple[Change, ...]:
    """First the orders that are moved or rejected, and then those that are newly planned.

    `kept` is what still runs of the previous plan, and `lost` the rest.
    """
    now = {step.order: step for step in plan.sequence}
    old_tester = {instance.orders[each].id: name for name, lane in was.items() for each in lane}
    old_steps = _steps_by_order(instance, kept)
    newcomers: dict[str, list[Step]] = {name: [] for name in was}
    for step in plan.sequence:
        if old_tester.get(step.order) != step.tester:
            newcomers.setdefault(step.tester, []).append(step)

    changes = []
    for tester, lane in was.items():
        for index in lane:
            name = instance.orders[index].id
            new = now.get(name)
            if new is None or new.tester != tester:
                reason = lost.get(index) or _why_it_pays(old_steps[name], new, newcomers[tester])
                changes.append(Change(name, tester, new.tester if new else None, reason))
    for order in instance.orders:
        if order.id in now and order.id not in old_tester:
            changes.append(Change(order.id, None, now[order.id].tester, _why_added(order)))
    return tuple(changes)


def _steps_by_order(instance: Instance, sequences: Sequences) -> dict[str, Step]:
    steps: dict[str, Step] = {}
    for tester, lane in zip(instance.floor, sequences, strict=True):
        run = Run(instance, tester)
        for order in lane:
            run.add(instance.orders[order])
        steps |= {step.order: step for step in run.steps}
    return steps


def _why_it_pays(old: Step, new: Step | None, newcomers: list[Step]) -> str:
    """`old` is the order as it would run if nothing changed."""
    if new is None and old.profit <= 0:
        return f"In its turn on {old.tester} it would earn nothing."
    if new is not None and new.profit > old.profit:
        return f"On {new.tester} it is {'less late' if new.late else 'on time'}."
    if newcomers:
        in_its_time = [step for step in newcomers if _distance(step, old) < 0]
        nearest = min(newcomers, key=lambda step: _distance(step, old))
        names = [step.order for step in in_its_time or [nearest]]
        return f"It makes room on {old.tester} for {listed(names, _MOST_NAMED)}."
    if new is not None and new.setup < old.setup:
        return f"On {new.tester} it needs a shorter setup."
    return f"The other orders on {old.tester} earn more without it."


def _distance(a: Step, b: Step) -> float:
    """The time between them, which is negative if they overlap."""
    return max(a.start, b.start) - min(a.end, b.end)


def _why_added(order: Order) -> str:
    why = "is required" if order.required else "adds to the profit"
    return f"It was not in the previous plan, and {why}."
