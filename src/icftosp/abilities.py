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
}
"""What an order book may add to the paper's problem."""
FEATURES = {
    "integer": "integer columns",
    "continuous": "continuous columns",
}
"""What a model may use."""


def refusal(needed: Collection[str], declared: Collection[str]) -> str | None:
    """Why something with these abilities must decline, or None if it has all that are needed."""
    lacking = set(needed).difference(declared)
    if not lacking:
        return None
    words = [text for name, text in (RULES | FEATURES).items() if name in lacking]
    return f"it does not handle {', '.join(words)}"
