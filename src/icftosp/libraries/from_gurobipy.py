"""A model of gurobipy. It is only read, and never given to Gurobi's optimiser here."""

from typing import Any

from gurobipy import GRB

from icftosp.libraries.collector import Collector, Terms, refuse, sides

_INTEGER = (GRB.BINARY, GRB.INTEGER, GRB.SEMIINT)
_SEMI = (GRB.SEMICONT, GRB.SEMIINT)


def collect(model: Any, into: Collector) -> None:
    model.update()
    refuse(
        {
            "quadratic terms": model.NumQNZs or model.NumQConstrs,
            "general constraints other than indicators": any(
                one.GenConstrType != GRB.GENCONSTR_INDICATOR for one in model.getGenConstrs()
            ),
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
        terms = _terms(model.getRow(constraint))
        into.row(constraint.ConstrName, terms, *sides(constraint.Sense, constraint.RHS))
    for constraint in model.getGenConstrs():
        switch, value, row, sense, side = model.getGenConstrIndicator(constraint)
        only_if = (switch.index, int(value))
        into.row(constraint.GenConstrName, _terms(row), *sides(sense, side), only_if)
    for one in model.getSOSs():
        kind, variables, weights = model.getSOS(one)
        keys = [variable.index for variable in variables]
        into.ordered_set(None, kind, zip(keys, weights, strict=True))
    costs = [(variable.index, variable.Obj) for variable in model.getVars()]
    into.objective(costs, model.ObjCon, maximize=model.ModelSense == GRB.MAXIMIZE)


def _terms(row: Any) -> Terms:
    return [(row.getVar(at).index, row.getCoeff(at)) for at in range(row.size())]
