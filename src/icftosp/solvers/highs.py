"""HiGHS, through highspy."""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import highspy

from icftosp.solvers.base import (
    FIRST_ORDER_TOLERANCE,
    INTEGRALITY,
    Algorithm,
    FileParameter,
    LpMethod,
    Outcome,
    Params,
    Rule,
    Settings,
    Solver,
    Status,
    Value,
)
from icftosp.solvers.counts import Counters
from icftosp.solvers.highs_start import integer_columns, start_from, start_verdict
from icftosp.solvers.lp_methods import not_at_the_root
from icftosp.solvers.monitor import Monitor
from icftosp.solvers.parameter_lines import LineSettings, number_like, read_lines

# The rest are errors: kNotset, kModelEmpty, two kinds of interrupt, the five that end in Error, and
# kUnknown without a point.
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
_LP_METHODS: dict[LpMethod, Params] = {
    "default": {},
    "primal": {"solver": "simplex", "simplex_strategy": 4},
    "dual": {"solver": "simplex", "simplex_strategy": 1},
    "barrier": {"solver": "ipm", "run_crossover": "on"},
    "barrier_only": {"solver": "ipm", "run_crossover": "off"},
    "first_order": {"solver": "pdlp", "kkt_tolerance": FIRST_ORDER_TOLERANCE},
}
# A search ignores `simplex_strategy`.
_ROOT_METHODS: dict[LpMethod, Params] = {
    "dual": {"mip_lp_solver": "simplex"},
    "barrier": {"mip_lp_solver": "ipm"},
}
_SIMPLEX = re.compile(r"(?m)^Using (?:EKK )?(?:parallel )?(primal|dual) simplex solver")
_TRUST_PSEUDO_COSTS = Rule("approximate", {"mip_pscost_minreliable": 0})


class Highs(Solver):
    features = (
        *("integer", "continuous", "start", "partial_start"),
        *("primal", "dual", "barrier", "barrier_only", "first_order"),
    )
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
    method_parameters = (
        "solver",
        "simplex_strategy",
        "run_crossover",
        "mip_lp_solver",
        "pdlp_optimality_tolerance",
    )

    def version(self) -> str:
        return str(highspy.Highs().version())

    def check_parameter(self, name: str, value: Value) -> str:
        _set(highspy.Highs(), name, value)
        return name

    def read_parameters(self, text: str) -> list[FileParameter]:
        return read_lines(text, _read_option)

    def write_parameters(self, params: Params, stem: Path) -> Path:
        path = Path(f"{stem}.txt")  # for `highs --options_file`
        path.write_text("".join(f"{name} = {_as_text(value)}\n" for name, value in params.items()))
        return path

    def solve(self, mps: Path, settings: Settings, monitor: Monitor) -> Outcome:
        # The options come after the file, or the time limit would apply to reading too.
        highs = _read(mps)
        _configure(highs, settings)
        is_partial = settings.start is not None and start_from(highs, settings.start)
        _report_progress(highs, monitor, completes_start=is_partial)
        with monitor.solving():
            highs.run()
        counters = _counters(highs)
        outcome = counters.add_to(_outcome(highs, settings))
        if _searched(highs.getInfo()):
            return outcome
        has_basis = bool(highs.getInfo().basis_validity)
        outcome = replace(outcome, method_ran=counters.method_ran(has_basis=has_basis))
        return _with_proof(outcome, highs)

    def amend(self, outcome: Outcome, log: str) -> Outcome:
        if outcome.method_ran == "simplex" and (first := _SIMPLEX.search(log)):
            return replace(outcome, method_ran="primal" if first[1] == "primal" else "dual")
        return replace(outcome, start_accepted=start_verdict(log))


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
    for name, value in {**shared, **_method(highs, settings), **settings.params}.items():
        if value is not None:
            _set(highs, name, value)


def _method(highs: Any, settings: Settings) -> Params:
    method = settings.lp_method
    if method == "default" or not integer_columns(highs.getLp()):
        return _LP_METHODS[method]
    if method not in _ROOT_METHODS:
        raise not_at_the_root(method)
    return _ROOT_METHODS[method]


def _report_progress(highs: Any, monitor: Monitor, *, completes_start: bool) -> None:
    kinds = highspy.cb.HighsCallbackType
    completing = completes_start

    def report(_kind: object, _message: str, state: Any, *_: object) -> None:
        monitor.progress(state.mip_primal_bound, state.mip_dual_bound)

    def report_after_completion(kind: int, message: str, state: Any, *_: object) -> None:
        """The search that completes a start has its own bounds, which are false for the model."""
        nonlocal completing
        if int(kind) == int(kinds.kCallbackLogging):
            completing = completing and "Solving report" not in message
        else:
            monitor.progress(state.mip_primal_bound, None if completing else state.mip_dual_bound)

    # This is called several times a node, and highspy's event objects would add to the time.
    highs.setCallback(report_after_completion if completes_start else report, None)
    highs.startCallback(kinds.kCallbackMipImprovingSolution)
    highs.startCallback(kinds.kCallbackMipInterrupt)
    if completes_start:
        highs.startCallback(kinds.kCallbackLogging)


def _with_proof(outcome: Outcome, highs: Any) -> Outcome:
    if outcome.status == "optimal" and highs.getSolution().dual_valid:
        return replace(outcome, duals=_by_row(highs, highs.getSolution().row_dual))
    # Asked for a ray that it does not have, HiGHS would solve again. Old releases cannot tell.
    can_tell = hasattr(highs, "getDualRayExist")
    if outcome.status == "infeasible" and can_tell and highs.getDualRayExist()[1]:
        return replace(outcome, farkas=_by_row(highs, highs.getDualRay()[2]))
    return outcome


def _by_row(highs: Any, weights: Any) -> dict[str, float]:
    return dict(zip(highs.getLp().row_names_, weights, strict=True))


def _outcome(highs: Any, settings: Settings) -> Outcome:
    info = highs.getInfo()
    status, message = _ending(highs, settings)
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible or status == "unproved"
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
    if native == "kUnknown" and highs.getSolution().value_valid and not _searched(highs.getInfo()):
        return "unproved", "HiGHS stopped at a point that misses its own tolerances"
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


def _read_option(line: str) -> LineSettings:
    name, equals, text = (part.strip(" \t\"'") for part in line.partition("="))
    if not equals:
        raise ValueError("expected `name = value`")
    highs = highspy.Highs()
    _set(highs, name, text)
    value = highs.getOptionValue(name)[1]
    default = highspy.Highs().getOptionValue(name)[1]
    if isinstance(value, int | float) and not isinstance(value, bool):
        number_like(default, text)  # HiGHS would read `1x` as 1, and `x` as 0
    if value == default:
        return {name: None}
    is_infinite = isinstance(value, float) and math.isinf(value)  # which a stored run cannot hold
    return {name: str(value) if is_infinite else value}


def _as_text(value: Value) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _set(highs: Any, name: str, value: Value) -> None:
    # HiGHS converts a text to the option's own type. It tells of a fault by return value only.
    if highs.setOptionValue(name, _as_text(value)) != highspy.HighsStatus.kOk:
        known = highs.getOptionType(name)[0] == highspy.HighsStatus.kOk
        raise ValueError("HiGHS does not take this value" if known else "HiGHS has no such option")
