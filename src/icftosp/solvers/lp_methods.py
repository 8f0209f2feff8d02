"""Holds the LP method that ran against the one that was asked for."""

from dataclasses import replace

from icftosp.abilities import SETTINGS
from icftosp.errors import DeclinedError
from icftosp.solvers.base import LpMethod, Outcome

_WORDS = SETTINGS | {"simplex": "the simplex", "barrier": "the barrier method with crossover"}
_BARRIERS = {"barrier", "barrier_only"}


def held_to_method(outcome: Outcome, asked: LpMethod) -> Outcome:
    """Skipped if another method ran, and with a remark if it cannot be shown that this one did."""
    ran = outcome.method_ran
    if asked in ("default", ran) or outcome.status in ("skipped", "error"):
        return outcome
    if ran is None:
        return _remarked(outcome, "the solver does not tell which LP method ran")
    if ran == "none":
        return _remarked(outcome, "it ended before any LP iteration, as when presolve decides")
    if ran == "simplex" and asked in ("primal", "dual"):
        return _remarked(outcome, "the solver does not tell which simplex ran")
    if {asked, ran} == _BARRIERS and outcome.status != "optimal":
        return outcome  # only an optimum has a crossover
    return Outcome("skipped", message=f"asked for {_WORDS[asked]}, it ran {_WORDS[ran]}")


def not_at_the_root(method: LpMethod) -> DeclinedError:
    return DeclinedError(f"it cannot solve the root of a MILP by {SETTINGS[method]}")


def _remarked(outcome: Outcome, remark: str) -> Outcome:
    message = f"{outcome.message}; {remark}" if outcome.message else remark
    return replace(outcome, message=message)
