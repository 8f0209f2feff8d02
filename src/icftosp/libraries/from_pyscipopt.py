"""A model of PySCIPOpt, as it was before any presolving."""

from collections import defaultdict
from typing import Any

import pyscipopt

from icftosp.libraries.collector import Collector, UnsupportedError, refuse

_LINEAR = ("linear", "knapsack", "setppc", "logicor", "varbound")
_PLUGINS_THAT_ADD = ("constraints/", "pricers/", "benders/")
_SET_KINDS = {"SOS1": 1, "SOS2": 2}


def collect(model: Any, into: Collector) -> None:
    """SCIP keeps an indicator as a row with a slack column, which the switch holds to 0."""
    refuse({f"the plug-in {name}, which may add to it": True for name in _own_plugins(model)})
    constraints = model.getConss(transformed=False)
    indicators = [one for one in constraints if one.getConshdlrName() == "indicator"]
    their_rows = {model.getLinearConsIndicator(one) for one in indicators}
    slacks = {model.getSlackVarIndicator(one).ptr() for one in indicators}
    variables = []
    for variable in model.getVars(transformed=False):
        if variable.ptr() in slacks:
            refuse({"a cost on an indicator's slack": variable.getObj()})
            continue
        variables.append(variable)
        bounds = variable.getLbOriginal(), variable.getUbOriginal()
        integer = variable.vtype() in ("BINARY", "INTEGER")
        into.column(variable.ptr(), variable.name, *bounds, integer=integer)
    for constraint in constraints:
        if constraint.getConshdlrName() != "indicator" and constraint not in their_rows:
            _add_constraint(model, constraint, into)
    _add_indicators(model, indicators, variables, into)
    costs = [(variable.ptr(), variable.getObj()) for variable in variables]
    maximize = model.getObjectiveSense() == "maximize"
    into.objective(costs, model.getObjoffset(original=True), maximize=maximize)


def _own_plugins(model: Any) -> list[str]:
    """The user's handlers, pricers and decompositions, which show only by their parameters."""
    added = model.getParams().keys() - pyscipopt.Model().getParams().keys()
    plugins = {"/".join(name.split("/")[:2]) for name in added}
    return sorted(plugin for plugin in plugins if plugin.startswith(_PLUGINS_THAT_ADD))


def _add_constraint(model: Any, constraint: Any, into: Collector) -> None:
    kind = constraint.getConshdlrName()
    if kind not in (*_LINEAR, *_SET_KINDS):
        raise UnsupportedError(f"the {kind} constraint {constraint.name}")
    keys = _keys(model, constraint)
    refuse({f"a slack or a negation in {constraint.name}": any(key not in into for key in keys)})
    if kind in _SET_KINDS:
        # The members come in order. To ask for the weights of a set that has none is a crash.
        into.ordered_set(constraint.name, _SET_KINDS[kind], [(key, None) for key in keys])
        return
    terms = zip(keys, model.getConsVals(constraint) or (), strict=True)
    into.row(constraint.name, terms, model.getLhs(constraint), model.getRhs(constraint))


def _add_indicators(
    model: Any, indicators: list[Any], variables: list[Any], into: Collector
) -> None:
    negated = defaultdict(list)  # PySCIPOpt tells only by its name what a negation stands for
    for variable in variables:
        negated[f"{variable.name}_neg"].append(variable.ptr())
    for indicator in indicators:
        switch = model.getConsVars(indicator)[0]
        if switch.ptr() in into:
            only_if = (switch.ptr(), 1)
        elif switch.getStatus() == "NEGATED" and len(negated[switch.name]) == 1:
            only_if = (negated[switch.name][0], 0)
        else:
            raise UnsupportedError(f"an indicator, {indicator.name}, whose switch is unclear")
        row = model.getLinearConsIndicator(indicator)
        slack = model.getSlackVarIndicator(indicator).ptr()
        entries = zip(_keys(model, row), model.getConsVals(row), strict=True)
        terms = [(key, value) for key, value in entries if key != slack]
        into.row(indicator.name, terms, model.getLhs(row), model.getRhs(row), only_if)


def _keys(model: Any, constraint: Any) -> list[int]:
    return [variable.ptr() for variable in model.getConsVars(constraint) or ()]
