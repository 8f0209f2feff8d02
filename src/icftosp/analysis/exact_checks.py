"""The gate's checks that need no statistics, since no harmless change can trip them."""

from collections.abc import Iterator
from typing import Any, Literal

import pandas as pd

from icftosp.analysis.pairing import LIMITS
from icftosp.checks.tolerance import differ, exceeds
from icftosp.results.record import FAILURES

Kind = Literal["regression", "improvement", "note"]
Pair = dict[Any, Any]
Found = Iterator[tuple[Kind, str, str]]
"""The kind of finding, the check that made it, and its text."""
_LONE_HEADROOM, _LEAST_HEADROOM, _OTHER_CPU = 50, 3, 3


def pair_findings(run: Pair, *, same_sizes: bool) -> Found:
    was, now = run["status_base"], run["status"]
    if not run["in_new"]:
        yield "regression", "missing runs", "a run of the baseline has no partner in the new folder"
    elif now in FAILURES:
        # A wrong answer fails even if the baseline has the same one, unless the baseline blames the formulation.
        if was == now and (now == "error" or run["fault"] == run["fault_base"] == "formulation"):
            yield "note", "answers", f"{now}, as before: {run['message']}"
        else:
            yield "regression", "answers", f"{now}: {run['message']}"
    elif not run["in_base"]:
        yield "note", "missing runs", "the baseline lacks some of the new runs"
    elif was == "skipped" or was in FAILURES:
        if was != now:
            yield "improvement", "answers", f"was {was}, is {now}"
    elif now == "skipped":
        yield "regression", "answers", f"now skipped: {run['message']}"
    else:
        if _limits_differ(run):
            yield "note", "solved", "the limits differ from the baseline's"
        contradictions = list(_answer_findings(run))
        yield from contradictions
        # The LP bounds of two different problems do not compare.
        if not any(check == "optimum" for _, check, _ in contradictions):
            yield from _bound_findings(run)
        yield from _size_findings(run, same_sizes)


def lost_proofs(pairs: pd.DataFrame) -> Iterator[tuple[str, str, Kind, str]]:
    """The contender, the instance, and the finding, for each instance that was always solved and now never is."""
    lost = pairs["solved_base"].astype(bool) & ~pairs["solved"].astype(bool)
    always = lost.groupby([pairs["contender"], pairs["instance"]]).transform("all")
    for (contender, instance), runs in pairs[always].groupby(["contender", "instance"]):
        run = runs.to_dict("records")[0]
        used = {
            "time_limit": runs["time_base"].max(),
            "node_limit": runs["nodes_base"].fillna(0).max(),
        }
        stop = run["status"]
        by_luck = (
            stop in used and not _limits_differ(run) and _headroom(runs) * used[stop] > run[stop]
        )
        ending = "ends unproved" if stop == "unproved" else f"stops at the {stop.replace('_', ' ')}"
        text = f"was solved in {runs['time_base'].max():.3g} s, and now {ending}"
        if by_luck:
            yield (
                str(contender),
                str(instance),
                "note",
                f"{text}, which so near the limit may be bad luck",
            )
        else:
            yield str(contender), str(instance), "regression", text


def _headroom(runs: pd.DataFrame) -> float:
    """The factor by which luck might slow every repeat of an instance. The more repeats, the less it can."""
    by_shuffles = max(_LONE_HEADROOM ** (1 / len(runs)), _LEAST_HEADROOM)
    return float(by_shuffles * (_OTHER_CPU if (runs["cpu"] != runs["cpu_base"]).any() else 1))


def _limits_differ(run: Pair) -> bool:
    return any(_or_zero(run[limit]) != _or_zero(run[f"{limit}_base"]) for limit in LIMITS)


def _or_zero(value: Any) -> Any:
    return 0 if pd.isna(value) else value


def _answer_findings(run: Pair) -> Found:
    was, now = run["status_base"], run["status"]
    rules_out_old = run["verified_base"] and (
        now == "infeasible" or _worse(run, run["bound"], run["objective_base"])
    )
    beats_old = run["verified"] and (
        was == "infeasible" or _worse(run, run["bound_base"], run["objective"])
    )
    other_proof = run["solved"] and run["solved_base"] and run["verified"] != run["verified_base"]
    if run["instance_digest"] != run["instance_digest_base"]:
        if rules_out_old or beats_old or other_proof or _sign(run) != _sign(run, "_base"):
            yield (
                "regression",
                "optimum",
                f"the file has changed, and its optimum with it: {_optima(run)}",
            )
    elif rules_out_old:
        claim = now if now == "infeasible" else f"at best {run['bound']:.10g}"
        yield (
            "regression",
            "answers",
            f"claims {claim}; the baseline has a checked {run['objective_base']:.10g}",
        )
    elif beats_old:
        # Only a replayed schedule shows that the baseline was wrong and this run is right.
        kind: Kind = "improvement" if pd.notna(run["narrowing_base"]) else "regression"
        yield kind, "answers", f"finds {run['objective']:.10g}, which the baseline had ruled out"
    elif other_proof:
        yield "regression", "answers", f"was {was}, is {now}"


def _optima(run: Pair) -> str:
    def optimum(side: str) -> str:
        status, objective, bound = (
            run[f"{column}{side}"] for column in ("status", "objective", "bound")
        )
        if run[f"solved{side}"] and pd.isna(objective):
            return str(status).replace("_", " ")
        ends = sorted({value for value in (objective, bound) if pd.notna(value)})
        if status == "optimal" or (
            len(ends) == 2 and not differ(ends[0], ends[1], run["tolerance"])
        ):
            return f"{objective:.10g}"
        return f"between {ends[0]:.10g} and {ends[1]:.10g}" if len(ends) == 2 else "open"

    senses = (
        {1: " as a maximum", -1: " as a minimum"}
        if _sign(run) != _sign(run, "_base")
        else {1: "", -1: ""}
    )
    return f"it was {optimum('_base')}{senses[_sign(run, '_base')]}, and is {optimum('')}{senses[_sign(run)]}"


def _bound_findings(run: Pair) -> Found:
    was, now = run["lp_bound_base"], run["lp_bound"]
    if _worse(run, was, now):
        yield "regression", "LP bound", f"weaker: {was:.8g} became {now:.8g}"
    elif _worse(run, now, was):
        yield "improvement", "LP bound", f"stronger: {was:.8g} became {now:.8g}"


def _size_findings(run: Pair, same_sizes: bool) -> Found:
    was, now = (
        " × ".join(str(run[part + side]) for part in ("rows", "columns", "nonzeros"))
        for side in ("_base", "")
    )
    if was != now:
        kind: Kind = "regression" if same_sizes else "note"
        yield kind, "model size", f"rows × columns × non-zeros went from {was} to {now}"


def _sign(run: Pair, side: str = "") -> int:
    return -1 if run[f"maximize{side}"] is False else 1


def _worse(run: Pair, a: float, b: float) -> bool:
    """Whether objective value a is clearly worse than b. An unknown value is not."""
    return exceeds(_sign(run) * b, _sign(run) * a, run["tolerance"])
