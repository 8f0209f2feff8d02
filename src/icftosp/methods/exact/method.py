"""`solver=exact`"""

from contextlib import suppress

from icftosp.abilities import refusal
from icftosp.errors import DeclinedError
from icftosp.methods.base import Method, Proposal
from icftosp.methods.budget import Budget
from icftosp.methods.exact.by_types import best_sequence
from icftosp.methods.exact.labels import best_sequences
from icftosp.methods.standing import Standing
from icftosp.problem.instance import Instance
from icftosp.problem.rules import rules_of
from icftosp.problem.schedule import Sequences, replay
from icftosp.problem.shop import Shop
from icftosp.solvers.base import Settings, Value
from icftosp.solvers.monitor import Monitor

_SECONDS_WITHOUT_PRICES = 2
"""A book that is done by then need not wait for the Lagrangian bound."""
_LEAST_SECONDS_FOR_PRICES = 8
"""A shorter limit could pass while the bound's code is being compiled."""


class Exact(Method):
    seeded = False
    known_rules = frozenset(
        {
            "release",
            "late_cost",
            "deadline",
            "setup_needs_lot",
            "required",
            "testers",
            "eligibility",
            "downtime",
            "moving_cost",
        }
    )

    def version(self) -> str:
        return "1"

    def check_parameter(self, name: str, value: Value) -> str:
        raise ValueError("the exact method takes no parameters")

    def solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Proposal:
        try:
            sequences = solve_exactly(instance, Budget(settings.time, settings.memory_mb))
        except TimeoutError:
            return Proposal(None)
        if sequences is None:
            return Proposal(None, infeasible=True)
        return Proposal(sequences, bound=replay(instance, sequences).profit)


def solve_exactly(instance: Instance, budget: Budget) -> Sequences | None:
    """A best schedule, or None if there is none. Raises DeclinedError or TimeoutError."""
    rules = rules_of(instance)
    if not rules:
        return [best_sequence(instance, budget)]
    # The planner and the campaign's reference come here directly, past the harness's own check.
    if reason := refusal(rules, Exact.known_rules):
        raise DeclinedError(reason)
    shop = Shop.of(instance)
    if budget.seconds_left() < _LEAST_SECONDS_FOR_PRICES:
        return best_sequences(shop, budget)
    with suppress(TimeoutError):
        return best_sequences(shop, budget.part(_SECONDS_WITHOUT_PRICES))

    from icftosp.methods.exact.deepening import close_gap  # it loads Numba

    standing = Standing(instance)
    close_gap(shop, standing, budget)
    return standing.sequences
