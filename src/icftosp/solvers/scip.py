"""SCIP, through PySCIPOpt."""

from pathlib import Path
from typing import Any

import pyscipopt

from icftosp.solvers.base import INTEGRALITY, Outcome, Params, Rule, Settings, Solver, Status, Value
from icftosp.solvers.monitor import Monitor

# The rest are errors: "unknown", and "userinterrupt" unless a parameter asked for it.
_STATUS: dict[str, Status] = {
    "optimal": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "inforunbd": "infeasible_or_unbounded",
    "timelimit": "time_limit",
    "totalnodelimit": "node_limit",
    "gaplimit": "gap_limit",
    "nodelimit": "native_limit",
    "stallnodelimit": "native_limit",
    "sollimit": "native_limit",
    "bestsollimit": "native_limit",
    "restartlimit": "native_limit",
    "primallimit": "native_limit",
    "duallimit": "native_limit",
    "memlimit": "native_limit",
}
_TOP = 1_000_000  # a priority above that of every built-in plug-in


class Scip(Solver):
    features = ("integer", "continuous")
    rules = {
        # Both take turns with plunging, and the estimate with best-bound picks too.
        "best_estimate": Rule("approximate", {"nodeselection/estimate/stdpriority": _TOP}),
        "best_bound": Rule("approximate", {"nodeselection/bfs/stdpriority": _TOP}),
        "depth_first": Rule("exact", {"nodeselection/dfs/stdpriority": _TOP}),
        "pseudo_reduced_cost": Rule("approximate", {"branching/pscost/priority": _TOP}),
        "pseudo_cost": Rule("exact", {"branching/pscost/priority": _TOP}),
        "strong": Rule("exact", {"branching/fullstrong/priority": _TOP}),
        "most_infeasible": Rule("exact", {"branching/mostinf/priority": _TOP}),
    }
    reserved = (
        "limits/time",
        "limits/totalnodes",
        "limits/gap",
        "limits/absgap",
        "randomization/randomseedshift",
    )
    separator = "/"
    multithreaded = False

    def version(self) -> str:
        model = pyscipopt.Model()
        return f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"

    def check_parameter(self, name: str, value: Value) -> str:
        model = pyscipopt.Model()
        if name not in model.getParams():
            raise ValueError("SCIP has no such parameter")
        model.setParam(name, value)
        if model.getParam(name) != value:  # PySCIPOpt would turn 1.5 into 1
            raise ValueError(f"SCIP would read this as {model.getParam(name)!r}")
        return name

    def write_parameters(self, params: Params, stem: Path) -> Path:
        path = Path(f"{stem}.set")
        model = pyscipopt.Model()
        model.setParams(dict(params))
        model.writeParams(str(path), comments=False, onlychanged=True)
        return path

    def solve(self, mps: Path, settings: Settings, monitor: Monitor) -> Outcome:
        model = pyscipopt.Model()
        model.readProblem(str(mps))
        _configure(model, settings)
        _report_progress(model, monitor)
        with monitor.solving():
            model.optimize()
        model.printStatistics()
        return _outcome(model, settings)


def _configure(model: Any, settings: Settings) -> None:
    shared = {
        "limits/time": settings.time,
        "limits/totalnodes": settings.nodes or -1,
        "limits/gap": settings.gap,
        "limits/absgap": 0.0,
        "randomization/randomseedshift": settings.seed,
        "numerics/feastol": INTEGRALITY,
    }
    model.setParams({**shared, **settings.params})


def _report_progress(model: Any, monitor: Monitor) -> None:
    events = pyscipopt.SCIP_EVENTTYPE

    def report(scip: Any, event: Any) -> None:
        if event.getType() == events.BESTSOLFOUND:
            # getPrimalbound() still holds the former incumbent here.
            monitor.progress(scip.getSolObjVal(scip.getBestSol()), scip.getDualbound())
        else:
            monitor.progress(bound=scip.getDualbound())

    model.attachEventHandlerCallback(report, [events.BESTSOLFOUND, events.DUALBOUNDIMPROVED])


def _outcome(model: Any, settings: Settings) -> Outcome:
    status, message = _ending(model, settings)
    found = model.getNSols() > 0
    return Outcome(
        status=status,
        objective=model.getSolObjVal(model.getBestSol()) if found else None,
        bound=model.getDualbound(),
        values=_values(model) if found else None,
        nodes=model.getNTotalNodes(),
        iterations=_iterations(model),
        # Its LP solver, SoPlex, has no other method, even where `lp/initalgorithm` asks for one.
        algorithm="simplex",
        message=message,
    )


def _ending(model: Any, settings: Settings) -> tuple[Status, str]:
    native = model.getStatus()
    ending = f"SCIP ended with {native}"
    if native == "timelimit" and model.getParam("limits/time") < settings.time:
        return "native_limit", f"{ending}, which limits/softtime had lowered"
    if native == "userinterrupt" and model.getParam("solvingphases/interruptoptimal"):
        return "native_limit", f"{ending}, as solvingphases/interruptoptimal asks"
    status = _STATUS.get(native, "error")
    if status in ("native_limit", "error"):
        return status, ending
    return status, ""


def _values(model: Any) -> dict[str, float]:
    best = model.getBestSol()
    return {column.name: model.getSolVal(best, column) for column in model.getVars()}


def _iterations(model: Any) -> int:
    if model.getStage() < pyscipopt.SCIP_STAGE.SOLVING:
        return 0  # it stopped before its first LP, and would refuse the question
    return int(model.getNLPIterations())
