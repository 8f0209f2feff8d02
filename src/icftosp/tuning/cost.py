"""One cost for runs that end in a proof and for runs that end at the limit."""

from typing import Any

_PRIMAL_WEIGHT = 10


def open_run_factor(primal_gap: Any, bound_gap: Any) -> Any:
    """An open run costs its time limit times this, and so more than any proof.

    The factor falls to 1 as the run nears a proof. A good solution counts for far more than a good
    bound, and a run with none costs about ten times the limit, as in the customary PAR10.
    """
    return 1 + _PRIMAL_WEIGHT * primal_gap + bound_gap
