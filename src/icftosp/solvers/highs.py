"""HiGHS, through highspy."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import highspy

from icftosp.solvers.base import INTEGRALITY, Outcome, Params, Rule, Settings, Solver, Status, Value
from icftosp.solvers.monitor import Monitor

# The rest are errors: kNotset, kUnknown, kModelEmpty, the five that end in Error, and two kinds of interrupt.
_STATUS: dict[str, Status] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kUnboundedOrInfeasible": "infeasible_or_unbounded",
    "kTimeLimit": "time_limit",
    "kMemoryLimit": "memory_limit",
    "kSolutionLimit": "native_limit",
    "kIterationLimit": "native_limit",
    "kObjectiveBound": "native_limit",  # for an LP only: a search pays no heed to `objective_bound`
    "kObjectiveTarget": "native_limit",
}
_TRUST_PSEUDO_COSTS = Rule("approximate", {"mip_pscost_minreliable": 0})


class Highs(Solver):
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
        highs = highspy.Highs()
        # The options come after, or the time limit would apply to reading too.
        if highs.readModel(str(mps)) == highspy.HighsStatus.kError:
            raise OSError(f"HiGHS cannot read {mps.name}")
        shared = settings.time, settings.nodes, settings.gap, 0.0, settings.threads, settings.seed
        options = dict(zip(self.reserved, shared, strict=True)) | {
            "mip_feasibility_tolerance": INTEGRALITY
        }
        for name, value in {**options, **settings.params}.items():
            if value is not None:
                _set(highs, name, value)

        if settings.start is not None:
            _start_from(highs, settings.start)

        def report(_kind: object, _message: str, state: Any, *_: object) -> None:
            monitor.progress(state.mip_primal_bound, state.mip_dual_bound)

        # This is called several times a node, and highspy's event objects would add to the recorded time.
        highs.setCallback(report, None)
        highs.startCallback(highspy.cb.HighsCallbackType.kCallbackMipImprovingSolution)
        highs.startCallback(highspy.cb.HighsCallbackType.kCallbackMipInterrupt)
        with monitor.solving():
            highs.run()

        info, native = highs.getInfo(), highs.getModelStatus().name
        status = _STATUS.get(native, "error")
        if native == "kSolutionLimit" and settings.nodes and info.mip_node_count >= settings.nodes:
            status = (
                "node_limit"  # HiGHS has one status for its limits on nodes, leaves and solutions
            )
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        searched = info.mip_node_count >= 0
        values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
        return Outcome(
            status=status,
            objective=info.objective_function_value if found else None,
            bound=info.mip_dual_bound if searched else None,
            values=dict(values) if found else None,
            nodes=max(info.mip_node_count, 0),
            iterations=max(info.simplex_iteration_count, 0),
            message=f"HiGHS ended with {native}" if status in ("native_limit", "error") else "",
        )


def _start_from(highs: Any, start: Mapping[str, float]) -> None:
    """HiGHS completes the continuous columns itself."""
    lp = highs.getLp()
    names = lp.col_names_
    integer = [
        column
        for column, kind in enumerate(lp.integrality_)
        if kind == highspy.HighsVarType.kInteger
    ]
    highs.setSolution(len(integer), integer, [start.get(names[column], 0.0) for column in integer])


def _as_text(value: Value) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _set(highs: Any, name: str, value: Value) -> None:
    # As text, HiGHS converts the value to the option's own type. It tells of a fault by return value only.
    if highs.setOptionValue(name, _as_text(value)) != highspy.HighsStatus.kOk:
        known = highs.getOptionType(name)[0] == highspy.HighsStatus.kOk
        raise ValueError("HiGHS does not take this value" if known else "HiGHS has no such option")
