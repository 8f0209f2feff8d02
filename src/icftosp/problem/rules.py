"""The rules that an instance may add to the paper's problem, and who knows them."""

from collections.abc import Collection

from icftosp.problem.instance import Instance

_WORDING = {
    "release": "release dates",
    "late_cost": "late costs",
    "deadline": "deadlines",
    "setup_needs_lot": "setups that wait for the lot",
    "required": "required orders",
    "testers": "several testers",
    "eligibility": "orders that not every tester may run",
}
ALL_RULES = frozenset(_WORDING)
DATE_RULES = frozenset({"release", "late_cost", "deadline", "setup_needs_lot"})


def rules_of(instance: Instance) -> frozenset[str]:
    """Those that can change a schedule or its profit. A due date without a late cost cannot."""
    orders, testers = instance.orders, len(instance.floor)
    released = any(order.release for order in orders)
    present = {
        "release": released,
        "late_cost": any(order.late_cost for order in orders),
        "deadline": any(order.deadline is not None for order in orders),
        "setup_needs_lot": released and instance.setup_needs_lot,
        "required": any(order.required for order in orders),
        "testers": testers > 1,
        "eligibility": any(
            order.testers is not None and len(set(order.testers)) < testers for order in orders
        ),
    }
    return frozenset(rule for rule, used in present.items() if used)


def unknown_rules(instance: Instance, known: Collection[str]) -> str | None:
    """Why something that knows only these rules must decline the instance, or None."""
    unknown = rules_of(instance).difference(known)
    return (
        f"it does not handle {', '.join(text for rule, text in _WORDING.items() if rule in unknown)}"
        if unknown
        else None
    )
