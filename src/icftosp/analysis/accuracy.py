"""How exact each contender's answers on pure LPs are."""

import pandas as pd

RESIDUALS = ["primal_residual", "dual_residual", "duality_gap"]
ERRORS = [*RESIDUALS, "objective_error"]


def errors(runs: pd.DataFrame) -> pd.DataFrame:
    """Of the solved runs on pure LPs, each one's residuals and its distance from the best known."""
    own = runs[runs["solved"] & runs[RESIDUALS].notna().any(axis=1)]
    sizes = own[["objective", "best_known"]].abs().assign(floor=own["objective_floor"])
    distance = (own["objective"] - own["best_known"]).abs()
    return own.assign(objective_error=distance / sizes.max(axis=1))


def rough_contenders(runs: pd.DataFrame) -> dict[str, float]:
    """Those with an answer that only a first-order tolerance let pass, with their worst error."""
    own = errors(runs[runs["judged_at"].notna()])
    worst = own[ERRORS].max(axis=1)
    rough = worst[worst > own["tolerance"]].groupby(own["contender"]).max()
    return {str(contender): float(error) for contender, error in rough.items()}
