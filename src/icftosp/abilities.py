"""Matches what an instance or a model needs with what a formulation, method or solver declares."""

from collections.abc import Collection

RULES = {
    "release": "release dates",
    "late_cost": "late costs",
    "deadline": "deadlines",
    "setup_needs_lot": "setups that wait for the lot",
    "required": "required orders",
    "testers": "several testers",
    "eligibility": "orders that not every tester may run",
    "downtime": "downtime",
    "moving_cost": "a cost for moving an order to another tester",
}
"""What an order book may add to the paper's problem."""
FEATURES = {
    "integer": "integer columns",
    "continuous": "continuous columns",
    "sos": "special ordered sets",
    "indicator": "indicator constraints",
}
"""What a model may use."""
SETTINGS = {
    "primal": "the primal simplex",
    "dual": "the dual simplex",
    "barrier": "the barrier method",
    "barrier_only": "the barrier method without crossover",
    "first_order": "a first-order method",
    "start": "starts",
    "partial_start": "partial starts",
}
"""What a campaign may ask of a solver."""


def refusal(needed: Collection[str], declared: Collection[str]) -> str | None:
    """Why something with these abilities must decline, or None if it has all that are needed."""
    lacking = set(needed).difference(declared)
    if not lacking:
        return None
    words = [text for name, text in (RULES | FEATURES | SETTINGS).items() if name in lacking]
    return f"it does not handle {', '.join(words)}"
