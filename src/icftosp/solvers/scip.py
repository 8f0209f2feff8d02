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
        "limits/time", "limits/totalnodes", "limits/gap", "limits/absgap", "randomization/randomseedshift",
    )  # fmt: skip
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
        model, path = pyscipopt.Model(), Path(f"{stem}.set")
        model.setParams(dict(params))
        model.writeParams(str(path), comments=False, onlychanged=True)
        return path

    def solve(self, mps: Path, settings: Settings, monitor: Monitor) -> Outcome:
        model = pyscipopt.Model()
        model.readProblem(str(mps))
        shared = settings.time, settings.nodes or -1, settings.gap, 0.0, settings.seed
        model.setParams(
            dict(zip(self.reserved, shared, strict=True)) | {"numerics/feastol": INTEGRALITY}
        )
        model.setParams(dict(settings.params))

        def report(scip: Any, event: Any) -> None:
            if event.getType() == pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND:
                # getPrimalbound() still holds the former incumbent here.
                monitor.progress(scip.getSolObjVal(scip.getBestSol()), scip.getDualbound())
            else:
                monitor.progress(bound=scip.getDualbound())

        events = pyscipopt.SCIP_EVENTTYPE
        model.attachEventHandlerCallback(report, [events.BESTSOLFOUND, events.DUALBOUNDIMPROVED])
        with monitor.solving():
            model.optimize()
        model.printStatistics()

        native = model.getStatus()
        status = _STATUS.get(native, "error")
        if native == "timelimit" and model.getParam("limits/time") < settings.time:
            status, native = "native_limit", "timelimit, which limits/softtime had lowered"
        elif native == "userinterrupt" and model.getParam("solvingphases/interruptoptimal"):
            status, native = "native_limit", "userinterrupt, as solvingphases/interruptoptimal asks"
        best = model.getBestSol() if model.getNSols() else None
        return Outcome(
            status=status,
            objective=None if best is None else model.getSolObjVal(best),
            bound=model.getDualbound(),
            values=None
            if best is None
            else {v.name: model.getSolVal(best, v) for v in model.getVars()},
            nodes=model.getNTotalNodes(),
            iterations=model.getNLPIterations()
            if model.getStage() >= pyscipopt.SCIP_STAGE.SOLVING
            else 0,
            message=f"SCIP ended with {native}" if status in ("native_limit", "error") else "",
        )
