"""Gurobi, through gurobipy."""

from pathlib import Path
from typing import Any

import gurobipy
from gurobipy import GRB

from icftosp.errors import DeclinedError
from icftosp.solvers.base import INTEGRALITY, Outcome, Rule, Settings, Solver, Status, Value
from icftosp.solvers.monitor import Monitor

_STATUS: dict[int, Status] = {
    GRB.OPTIMAL: "optimal",
    GRB.INFEASIBLE: "infeasible",
    GRB.UNBOUNDED: "unbounded",
    GRB.INF_OR_UNBD: "infeasible_or_unbounded",
    GRB.TIME_LIMIT: "time_limit",
    GRB.NODE_LIMIT: "node_limit",
    GRB.MEM_LIMIT: "memory_limit",
}
_RESTRICTED_SIZE = 2000


class Gurobi(Solver):
    rules = {
        "pseudo_reduced_cost": Rule("exact", {"VarBranch": 0}),
        "pseudo_cost": Rule("approximate", {"VarBranch": 1}),  # pseudo shadow prices
        "most_infeasible": Rule("exact", {"VarBranch": 2}),
        "strong": Rule("exact", {"VarBranch": 3}),
    }
    reserved = ("TimeLimit", "NodeLimit", "MIPGap", "MIPGapAbs", "Threads", "Seed")

    def version(self) -> str:
        return ".".join(map(str, gurobipy.gurobi.version()))

    def check_parameter(self, name: str, value: Value) -> str:
        names = {known.lower(): known for known in dir(GRB.Param)}
        if not (full_name := names.get(name.replace("_", "").lower())):
            raise ValueError("Gurobi has no such parameter")
        gurobipy.Model().setParam(full_name, value)
        return full_name

    def size_limit(self) -> int | None:
        model = gurobipy.Model()
        model.addVars(_RESTRICTED_SIZE + 1)
        try:
            _optimize(model)
        except DeclinedError:
            return _RESTRICTED_SIZE
        return None

    def solve(self, mps: Path, settings: Settings, monitor: Monitor) -> Outcome:
        model = gurobipy.read(str(mps))
        shared = (
            settings.time,
            settings.nodes or GRB.INFINITY,
            settings.gap,
            0,
            settings.threads,
            settings.seed,
        )
        options = dict(zip(self.reserved, shared, strict=True)) | {"IntFeasTol": INTEGRALITY}
        for name, value in {**options, **settings.params}.items():
            model.setParam(name, value)

        def report(running: Any, where: int) -> None:
            if where == GRB.Callback.MIP:  # polling calls come too, whatever `wheres` says
                monitor.progress(running.cbGet(GRB.Callback.MIP_OBJBST), running.cbGet(GRB.Callback.MIP_OBJBND))

        with monitor.solving():
            _optimize(model, callback=report, wheres=[GRB.Callback.MIP])

        found = model.SolCount > 0
        return Outcome(
            status=_STATUS.get(model.Status, "error"),
            objective=model.ObjVal if found else None,
            bound=getattr(model, "ObjBound", None) if model.IsMIP else None,
            values=_values(model) if found else None,
            nodes=int(model.NodeCount),
            iterations=int(model.IterCount),
            work=model.Work,
            message="" if model.Status in _STATUS else f"Gurobi ended with status {model.Status}",
        )


def _values(model: Any) -> dict[str, float]:
    # Gurobi adds a slack column of its own for each ranged row.
    return {name: x for name, x in zip(model.VarName, model.X, strict=True) if not name.startswith("MPS_Rg")}


def _optimize(model: Any, **options: object) -> None:
    try:
        model.optimize(**options)
    except gurobipy.GurobiError as error:
        if error.errno != GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise
        raise DeclinedError(
            f"{model.NumConstrs} rows and {model.NumVars} columns are over the size limit of this Gurobi "
            f"licence ({_RESTRICTED_SIZE} of each)"
        ) from None
