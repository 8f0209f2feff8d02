"""HiGHS, through highspy."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import highspy

from icftosp.solvers.base import (
    INTEGRALITY,
    Algorithm,
    Outcome,
    Params,
    Rule,
    Settings,
    Solver,
    Status,
    Value,
)
from icftosp.solvers.counts import Counters
from icftosp.solvers.monitor import Monitor

# The rest are errors: kNotset, kUnknown, kModelEmpty, two kinds of interrupt, and the five that end
# in Error.
_STATUS: dict[str, Status] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kUnboundedOrInfeasible": "infeasible_or_unbounded",
    "kTimeLimit": "time_limit",
    "kMemoryLimit": "memory_limit",
    "kSolutionLimit": "native_limit",
    "kIterationLimit": "native_limit",
    "kObjectiveBound": "native_limit",  # for an LP only: a search ignores `objective_bound`
    "kObjectiveTarget": "native_limit",
}
_ALGORITHMS: dict[str, Algorithm] = {
    "ipm": "barrier",
    "ipx": "barrier",
    "hipo": "barrier",
    "pdlp": "first_order",
    "hipdlp": "first_order",
}
"""By the value of the option `solver`."""
_TRUST_PSEUDO_COSTS = Rule("approximate", {"mip_pscost_minreliable": 0})


class Highs(Solver):
    features = ("integer", "continuous")
    rules = {
        "pseudo_reduced_cost": _TRUST_PSEUDO_COSTS,
        "pseudo_cost": _TRUST_PSEUDO_COSTS,
        "strong": Rule("approximate", {"mip_pscost_minreliable": 100_000}),
    }
    reserved = (
        "time_limit",
        "mip_max_nodes",
        "mip_rel_gap",
        "mip_abs_gap",
        "threads",
        "random_seed",
    )

    def version(self) -> str:
        return str(highspy.Highs().version())

    def check_parameter(self, name: str, value: Value) -> str:
        _set(highspy.Highs(), name, value)
        return name

    def write_parameters(self, params: Params, stem: Path) -> Path:
        path = Path(f"{stem}.txt")  # for `highs --options_file`
        path.write_text("".join(f"{name} = {_as_text(value)}\n" for name, value in params.items()))
        return path

    def solve(self, mps: Path, settings: Settings, monitor: Monitor) -> Outcome:
        # The options come after the file, or the time limit would apply to reading too.
        highs = _read(mps)
        _configure(highs, settings)
        if settings.start is not None:
            _start_from(highs, settings.start)
        _report_progress(highs, monitor)
        with monitor.solving():
            highs.run()
        return _counters(highs).add_to(_outcome(highs, settings))


def _read(mps: Path) -> Any:
    highs = highspy.Highs()
    if highs.readModel(str(mps)) == highspy.HighsStatus.kError:
        raise OSError(f"HiGHS cannot read {mps.name}")
    return highs


def _configure(highs: Any, settings: Settings) -> None:
    shared = {
        "time_limit": settings.time,
        "mip_max_nodes": settings.nodes,
        "mip_rel_gap": settings.gap,
        "mip_abs_gap": 0.0,
        "threads": settings.threads,
        "random_seed": settings.seed,
        "mip_feasibility_tolerance": INTEGRALITY,
    }
    for name, value in {**shared, **settings.params}.items():
        if value is not None:
            _set(highs, name, value)


def _start_from(highs: Any, start: Mapping[str, float]) -> None:
    """HiGHS completes the continuous columns itself."""
    lp = highs.getLp()
    names = lp.col_names_
    integer = highspy.HighsVarType.kInteger
    columns = [column for column, kind in enumerate(lp.integrality_) if kind == integer]
    values = [start.get(names[column], 0.0) for column in columns]
    highs.setSolution(len(columns), columns, values)


def _report_progress(highs: Any, monitor: Monitor) -> None:
    def report(_kind: object, _message: str, state: Any, *_: object) -> None:
        monitor.progress(state.mip_primal_bound, state.mip_dual_bound)

    # This is called several times a node, and highspy's event objects would add to the time.
    highs.setCallback(report, None)
    highs.startCallback(highspy.cb.HighsCallbackType.kCallbackMipImprovingSolution)
    highs.startCallback(highspy.cb.HighsCallbackType.kCallbackMipInterrupt)


def _outcome(highs: Any, settings: Settings) -> Outcome:
    info = highs.getInfo()
    status, message = _ending(highs, settings)
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    return Outcome(
        status=status,
        objective=info.objective_function_value if found else None,
        bound=info.mip_dual_bound if _searched(info) else None,
        values=_values(highs) if found else None,
        nodes=info.mip_node_count if _searched(info) else 0,
        message=message,
    )


def _ending(highs: Any, settings: Settings) -> tuple[Status, str]:
    native = highs.getModelStatus().name
    out_of_nodes = settings.nodes and highs.getInfo().mip_node_count >= settings.nodes
    # HiGHS has one status for its limits on nodes, leaves and solutions.
    if native == "kSolutionLimit" and out_of_nodes:
        return "node_limit", ""
    status = _STATUS.get(native, "error")
    if status in ("native_limit", "error"):
        return status, f"HiGHS ended with {native}"
    return status, ""


def _values(highs: Any) -> dict[str, float]:
    return dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))


def _searched(info: Any) -> bool:
    return bool(info.mip_node_count >= 0)


def _counters(highs: Any) -> Counters:
    info = highs.getInfo()
    simplex = _reported(info.simplex_iteration_count)
    if _searched(info):
        return Counters(simplex)
    if simplex is not None:
        simplex += max(info.crossover_iteration_count, 0)
    return Counters(
        simplex,
        barrier=_reported(info.ipm_iteration_count),
        first_order=_reported(info.pdlp_iteration_count),
        asked=_ALGORITHMS.get(highs.getOptions().solver, "simplex"),
    )


def _reported(count: int) -> int | None:
    return count if count >= 0 else None


def _as_text(value: Value) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _set(highs: Any, name: str, value: Value) -> None:
    # HiGHS converts a text to the option's own type. It tells of a fault by return value only.
    if highs.setOptionValue(name, _as_text(value)) != highspy.HighsStatus.kOk:
        known = highs.getOptionType(name)[0] == highspy.HighsStatus.kOk
        raise ValueError("HiGHS does not take this value" if known else "HiGHS has no such option")
