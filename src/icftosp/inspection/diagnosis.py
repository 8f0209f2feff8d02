"""All that takes a solver: the LP bound, whether there is an optimum, and why not."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

from icftosp.arrays import Floats
from icftosp.inspection.clock import Deadline
from icftosp.inspection.conflict import Conflict, ConflictSearch, column_conflict
from icftosp.inspection.feasibility import has_solution, rounds_to_solution
from icftosp.inspection.parts import is_lp, relaxation, without_names
from icftosp.inspection.runaway import may_hide_a_ray, runaway_directions
from icftosp.inspection.sandboxed import SolverError, Steps
from icftosp.inspection.solving import solve
from icftosp.inspection.words import named
from icftosp.milp.logic import for_any_choice
from icftosp.milp.original import Original

Status = Literal["feasible", "infeasible", "unbounded", "undecided"]
LpStatus = Literal["optimal", "infeasible", "unbounded", "undecided"]
_OPEN_RAY = (
    "The LP, which leaves out the sets and indicators, is unbounded. Whether they keep the model "
    "itself bounded is not looked into."
)


@dataclass
class Diagnosis:
    lp_status: LpStatus = "undecided"
    lp_bound: float | None = None
    is_feasible: bool | None = None
    directions: Floats | None = None
    """For each column of an unbounded LP: 1 if it runs upwards, -1 if downwards, and else 0."""
    conflict: Conflict | None = None
    troubles: list[str] = field(default_factory=list)
    """Sentences on what could not be found out, and why."""

    @property
    def status(self) -> Status:
        """`feasible` leaves open whether there is an optimum only if the LP has no bound."""
        if self.is_feasible is None:
            return "undecided"
        if not self.is_feasible:
            return "infeasible"
        return "feasible" if self.directions is None else "unbounded"


def diagnose(original: Original, steps: Steps, seconds: float, *, lp_only: bool) -> Diagnosis:
    nameless = without_names(original)
    steps.wait_until_ready()
    deadline = Deadline.after(seconds)
    try:
        diagnosis = steps.run(partial(_from_lp, nameless), deadline)
    except SolverError as error:
        diagnosis = Diagnosis(troubles=[f"The LP was not solved: {error}."])

    diagnosis.conflict = column_conflict(original)
    if diagnosis.conflict:
        diagnosis.is_feasible = False
    if diagnosis.conflict or lp_only:
        return diagnosis
    if diagnosis.is_feasible is None and deadline.left:
        _decide(diagnosis, nameless, steps, deadline)
    if diagnosis.is_feasible is False:
        search = ConflictSearch(steps, diagnosis.troubles, proof_seconds=seconds - deadline.left)
        lp_is_infeasible = diagnosis.lp_status == "infeasible"
        _take(diagnosis, search.run(original, deadline, lp_is_infeasible=lp_is_infeasible))
    return diagnosis


def _from_lp(original: Original, deadline: Deadline) -> Diagnosis:
    lp = relaxation(original)
    solved = solve(lp, deadline.left)
    if solved.ending == "time_limit":
        return Diagnosis(troubles=["The time limit ended the LP: raise --time-limit."])
    if solved.x is not None:
        is_feasible = True if rounds_to_solution(original, solved.x) else None
        directions = _runaways(original) if may_hide_a_ray(lp.model) else None
        if directions is not None:
            return Diagnosis("unbounded", None, is_feasible, directions)
        bound = float(lp.model.objective @ solved.x) + lp.constant
        return Diagnosis("optimal", bound, is_feasible)

    # Asked again with no objective, since presolve can take an unbounded LP for infeasible.
    lp_is_feasible = has_solution(lp, deadline)
    if lp_is_feasible is False:
        return Diagnosis("infeasible", is_feasible=False)
    is_feasible = lp_is_feasible if is_lp(original) else None
    directions = _runaways(original) if lp_is_feasible else None
    if directions is not None:
        return Diagnosis("unbounded", None, is_feasible, directions)
    if lp_is_feasible and original.model.has_logic and runaway_directions(lp.model) is not None:
        return Diagnosis("unbounded", troubles=[_OPEN_RAY])
    trouble = "HiGHS found no optimum of the LP, and no reason for that passed the checks."
    return Diagnosis(is_feasible=is_feasible, troubles=[trouble])


def _runaways(original: Original) -> Floats | None:
    """Along a ray that moves no member of a set, and keeps to every indicator's row."""
    lp = relaxation(original).model
    logic = replace(lp, sets=original.model.sets, indicators=original.model.indicators)
    return runaway_directions(for_any_choice(logic))


def _decide(diagnosis: Diagnosis, original: Original, steps: Steps, deadline: Deadline) -> None:
    opening = "The search for a solution came to no end"
    try:
        diagnosis.is_feasible = steps.run(partial(has_solution, original), deadline)
    except SolverError as error:
        diagnosis.troubles.append(f"{opening}: {error}.")
        return
    if diagnosis.is_feasible is not None:
        return
    if deadline.left:
        diagnosis.troubles.append(
            f"{opening}: neither HiGHS nor SCIP gave a proof, or a solution that still holds "
            "when its integer columns are rounded."
        )
    else:
        diagnosis.troubles.append(f"{opening} within the time limit: raise --time-limit.")


def _take(diagnosis: Diagnosis, conflict: Conflict) -> None:
    if conflict.is_confirmed is not False:
        diagnosis.conflict = conflict
        return
    diagnosis.is_feasible = None
    if diagnosis.lp_status == "infeasible":
        diagnosis.lp_status = "undecided"
    diagnosis.troubles.append(
        f"The search finds {named('row', conflict.part.model.row_names)} infeasible, but SCIP "
        "finds a solution that passes the check, so the answer may hang on the solvers' tolerances."
    )
