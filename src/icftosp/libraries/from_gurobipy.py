"""A model of gurobipy. It is only read, and never given to Gurobi's optimiser here."""

from typing import Any

from gurobipy import GRB

from icftosp.libraries.collector import Collector, refuse, sides

_INTEGER = (GRB.BINARY, GRB.INTEGER, GRB.SEMIINT)
_SEMI = (GRB.SEMICONT, GRB.SEMIINT)


def collect(model: Any, into: Collector) -> None:
    model.update()
    refuse(
        {
            "quadratic terms": model.NumQNZs or model.NumQConstrs,
            "SOS constraints": model.NumSOS,
            "general constraints, such as indicators": model.NumGenConstrs,
            "a piecewise-linear objective": model.NumPWLObjVars,
            "several objectives": model.IsMultiObj,
            "several scenarios": model.NumScenarios,
            "lazy constraints that a callback adds": model.Params.LazyConstraints,
        }
    )
    for variable in model.getVars():
        kind = variable.VType
        lower = variable.LB
        upper = variable.UB
        if kind == GRB.BINARY:  # its bounds may say more than that
            lower = max(lower, 0)
            upper = min(upper, 1)
        name = variable.VarName
        into.column(
            variable.index, name, lower, upper, integer=kind in _INTEGER, semi=kind in _SEMI
        )
    for constraint in model.getConstrs():
        row = model.getRow(constraint)
        terms = [(row.getVar(at).index, row.getCoeff(at)) for at in range(row.size())]
        into.row(constraint.ConstrName, terms, *sides(constraint.Sense, constraint.RHS))
    costs = [(variable.index, variable.Obj) for variable in model.getVars()]
    into.objective(costs, model.ObjCon, maximize=model.ModelSense == GRB.MAXIMIZE)
