"""The rules that an instance may add to the paper's problem."""

from collections.abc import Collection

from icftosp.abilities import refusal
from icftosp.problem.homes import HomedOrder
from icftosp.problem.instance import Instance, Tester

DATE_RULES = frozenset({"release", "late_cost", "deadline", "setup_needs_lot"})


def rules_of(instance: Instance) -> frozenset[str]:
    """Those that can change a schedule or its profit. A due date without a late cost cannot."""
    orders = instance.orders
    testers = len(instance.floor)
    released = any(order.release for order in orders)
    named_testers = (set(order.testers) for order in orders if order.testers is not None)
    present = {
        "release": released,
        "late_cost": any(order.late_cost for order in orders),
        "deadline": any(order.deadline is not None for order in orders),
        "setup_needs_lot": released and instance.setup_needs_lot,
        "required": any(order.required for order in orders),
        "testers": testers > 1,
        "eligibility": any(len(names) < testers for names in named_testers),
        "downtime": any(map(_is_ever_down, instance.floor)),
        "moving_cost": testers > 1 and any(isinstance(order, HomedOrder) for order in orders),
    }
    return frozenset(rule for rule, used in present.items() if used)


def _is_ever_down(tester: Tester) -> bool:
    return any(start < min(end, tester.capacity) for start, end in tester.downtime)


def unknown_rules(instance: Instance, known: Collection[str]) -> str | None:
    """Why something that knows only these rules must decline the instance, or None."""
    return refusal(rules_of(instance), known)
