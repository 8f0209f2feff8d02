"""The gate's checks that need no statistics, since no harmless change can trip them."""

from collections.abc import Iterator
from typing import Any, Literal

import pandas as pd

from icftosp.analysis.pairing import Pair, shared_floor
from icftosp.analysis.traits import Role, columns_in
from icftosp.results.record import FAILURES
from icftosp.tolerance import differ, exceeds

Kind = Literal["regression", "improvement", "note"]
Found = Iterator[tuple[Kind, str, str]]
"""The kind of finding, the check that made it, and its text."""
# The factors by which luck may slow a lone run, all of many repeats, and a run on another CPU.
_LONE_HEADROOM = 50
_LEAST_HEADROOM = 3
_OTHER_CPU_HEADROOM = 3


def pair_findings(run: Pair, *, same_sizes: bool) -> Found:
    was = run["status_base"]
    now = run["status"]
    if not run["in_new"]:
        yield "regression", "missing runs", "a run of the baseline has no partner in the new folder"
    elif now in FAILURES:
        yield from _failure_findings(run)
    elif not run["in_base"]:
        yield "note", "missing runs", "the baseline lacks some of the new runs"
    elif was == "skipped" or was in FAILURES:
        if was != now:
            yield "improvement", "answers", f"was {was}, is {now}"
    elif now == "skipped":
        yield "regression", "answers", f"now skipped: {run['message']}"
    else:
        yield from _sound_findings(run, same_sizes)


def _failure_findings(run: Pair) -> Found:
    """A wrong answer fails even if the baseline has it too, unless both blame the formulation."""
    now = run["status"]
    excused = now == "error" or run["fault"] == run["fault_base"] == "formulation"
    if excused and run["status_base"] == now:
        yield "note", "answers", f"{now}, as before: {run['message']}"
    else:
        yield "regression", "answers", f"{now}: {run['message']}"


def _sound_findings(run: Pair, same_sizes: bool) -> Found:
    if _limits_differ(run):
        yield "note", "solved", "the limits differ from the baseline's"
    if pd.notna(run["disagreement"]):
        yield "regression", "answers", f"the formulations disagree ({run['disagreement']})"
    same_file = run["instance_digest"] == run["instance_digest_base"]
    if same_file:
        yield from _answer_findings(run)
    if not same_file and _optimum_moved(run):
        # The LP bounds of two different problems do not compare.
        text = f"the file has changed, and its optimum with it: {_optima(run)}"
        yield "regression", "optimum", text
    else:
        yield from _bound_findings(run)
    yield from _size_findings(run, same_sizes)


def lost_proofs(pairs: pd.DataFrame) -> Iterator[tuple[str, str, Kind, str]]:
    """The contender, the instance and the finding, where all was solved and now nothing is."""
    lost = pairs["solved_base"].astype(bool) & ~pairs["solved"].astype(bool)
    always = lost.groupby([pairs["contender"], pairs["instance"]]).transform("all")
    for (contender, instance), runs in pairs[always].groupby(["contender", "instance"]):
        stop = runs["status"].iloc[0]
        ending = "ends unproved" if stop == "unproved" else f"stops at the {stop.replace('_', ' ')}"
        text = f"was solved in {runs['time_base'].max():.3g} s, and now {ending}"
        kind: Kind = "regression"
        if _may_be_bad_luck(runs):
            kind = "note"
            text += ", which so near the limit may be bad luck"
        yield str(contender), str(instance), kind, text


def _may_be_bad_luck(repeats: pd.DataFrame) -> bool:
    run = repeats.to_dict("records")[0]
    limit = run["status"]
    used = {
        "time_limit": repeats["time_base"].max(),
        "node_limit": repeats["nodes_base"].fillna(0).max(),
    }
    if limit not in used or _limits_differ(run):
        return False
    return bool(_headroom(repeats) * used[limit] > run[limit])


def _headroom(repeats: pd.DataFrame) -> float:
    """The factor by which luck might slow every repeat. The more repeats, the less it can."""
    factor = float(max(_LONE_HEADROOM ** (1 / len(repeats)), _LEAST_HEADROOM))
    if (repeats["cpu"] != repeats["cpu_base"]).any():
        return factor * _OTHER_CPU_HEADROOM
    return factor


def _limits_differ(run: Pair) -> bool:
    limits = columns_in(Role.LIMIT)
    return any(_or_zero(run[limit]) != _or_zero(run[f"{limit}_base"]) for limit in limits)


def _or_zero(value: Any) -> Any:
    return 0 if pd.isna(value) else value


def _rules_out(run: Pair, *, claim: str, solution: str) -> bool:
    """Whether one side's claim rules out the other's checked solution. A side is a suffix."""
    if not run[f"verified{solution}"]:
        return False
    if run[f"status{claim}"] == "infeasible":
        return True
    return _worse(run, run[f"bound{claim}"], run[f"objective{solution}"])


def _other_proof(run: Pair) -> bool:
    """Whether one side proves an optimum, and the other that there is none."""
    return bool(run["solved"] and run["solved_base"] and run["verified"] != run["verified_base"])


def _optimum_moved(run: Pair) -> bool:
    return (
        _rules_out(run, claim="", solution="_base")
        or _rules_out(run, claim="_base", solution="")
        or _other_proof(run)
        or _sign(run) != _sign(run, "_base")
    )


def _answer_findings(run: Pair) -> Found:
    now = run["status"]
    if _rules_out(run, claim="", solution="_base"):
        claim = now if now == "infeasible" else f"at best {run['bound']:.10g}"
        text = f"claims {claim}; the baseline has a checked {run['objective_base']:.10g}"
        yield "regression", "answers", text
    elif _rules_out(run, claim="_base", solution=""):
        # Only a replayed schedule shows that the baseline was wrong and this run is right.
        kind: Kind = "improvement" if pd.notna(run["narrowing_base"]) else "regression"
        yield kind, "answers", f"finds {run['objective']:.10g}, which the baseline had ruled out"
    elif _other_proof(run):
        yield "regression", "answers", f"was {run['status_base']}, is {now}"


def _optima(run: Pair) -> str:
    was = _optimum(run, "_base")
    now = _optimum(run, "")
    if _sign(run) == _sign(run, "_base"):
        return f"it was {was}, and is {now}"
    senses = {1: "a maximum", -1: "a minimum"}
    return f"it was {was} as {senses[_sign(run, '_base')]}, and is {now} as {senses[_sign(run)]}"


def _optimum(run: Pair, side: str) -> str:
    """What one side's run says of the optimum."""
    status = run[f"status{side}"]
    objective = run[f"objective{side}"]
    bound = run[f"bound{side}"]
    if run[f"solved{side}"] and pd.isna(objective):
        return str(status).replace("_", " ")
    if status == "optimal":
        return f"{objective:.10g}"
    if pd.isna(objective) or pd.isna(bound):
        return "open"
    if not differ(objective, bound, run["tolerance"], run[f"objective_floor{side}"]):
        return f"{objective:.10g}"
    return f"between {min(objective, bound):.10g} and {max(objective, bound):.10g}"


def _bound_findings(run: Pair) -> Found:
    was = run["lp_bound_base"]
    now = run["lp_bound"]
    if _worse(run, was, now):
        yield "regression", "LP bound", f"weaker: {was:.8g} became {now:.8g}"
    elif _worse(run, now, was):
        yield "improvement", "LP bound", f"stronger: {was:.8g} became {now:.8g}"


def _size_findings(run: Pair, same_sizes: bool) -> Found:
    was = _size(run, "_base")
    now = _size(run, "")
    if was != now:
        kind: Kind = "regression" if same_sizes else "note"
        yield kind, "model size", f"rows × columns × non-zeros went from {was} to {now}"


def _size(run: Pair, side: str) -> str:
    return " × ".join(str(run[part + side]) for part in ("rows", "columns", "nonzeros"))


def _sign(run: Pair, side: str = "") -> int:
    return -1 if run[f"maximize{side}"] is False else 1


def _worse(run: Pair, a: float, b: float) -> bool:
    """Whether objective value a is clearly worse than b. An unknown value is not."""
    sign = _sign(run)
    return exceeds(sign * b, sign * a, run["tolerance"], shared_floor(run))
