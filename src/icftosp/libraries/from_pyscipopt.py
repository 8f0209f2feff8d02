"""A model of PySCIPOpt, as it was before any presolving."""

from typing import Any

from icftosp.libraries.collector import Collector, UnsupportedError

_LINEAR = ("linear", "knapsack", "setppc", "logicor", "varbound")


def collect(model: Any, into: Collector) -> None:
    variables = model.getVars(transformed=False)
    for variable in variables:
        bounds = variable.getLbOriginal(), variable.getUbOriginal()
        integer = variable.vtype() in ("BINARY", "INTEGER")
        into.column(variable.ptr(), variable.name, *bounds, integer=integer)
    for constraint in model.getConss(transformed=False):
        kind = constraint.getConshdlrName()
        if kind not in _LINEAR:
            raise UnsupportedError(f"the {kind} constraint {constraint.name}")
        keys = [variable.ptr() for variable in model.getConsVars(constraint) or ()]
        terms = zip(keys, model.getConsVals(constraint) or (), strict=True)
        into.row(constraint.name, terms, model.getLhs(constraint), model.getRhs(constraint))
    costs = [(variable.ptr(), variable.getObj()) for variable in variables]
    maximize = model.getObjectiveSense() == "maximize"
    into.objective(costs, model.getObjoffset(original=True), maximize=maximize)
