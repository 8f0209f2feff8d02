"""A concrete model of Pyomo."""

from typing import Any

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from icftosp.libraries.collector import Collector, Terms, UnsupportedError, refuse

_UNDERSTOOD = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.SOSConstraint, pyo.Var)
_ONLY_DATA = (
    pyo.BuildAction,
    pyo.BuildCheck,
    pyo.Expression,
    pyo.Param,
    pyo.RangeSet,
    pyo.Set,
    pyo.SetOf,
    pyo.Suffix,
)
_ONLY_DATA_BY_NAME = ("BooleanVar", "Port")  # they bind nothing without a further component


def collect(model: Any, into: Collector) -> None:
    if not model.is_constructed():
        raise ValueError("the model is abstract; return its `create_instance(...)`")
    for kind in sorted(model.collect_ctypes(active=True), key=lambda kind: kind.__name__):
        harmless = kind in _UNDERSTOOD + _ONLY_DATA or kind.__name__ in _ONLY_DATA_BY_NAME
        refuse({f"an active {kind.__name__}": not harmless})
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    refuse({"several objectives": len(objectives) > 1})

    for variable in model.component_data_objects(pyo.Var, active=True):
        _add(variable, into)
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        terms, constant = _linear(constraint.body, constraint.name, into)
        lower = None if constraint.lb is None else constraint.lb - constant
        upper = None if constraint.ub is None else constraint.ub - constant
        into.row(constraint.name, terms, lower, upper)
    for one in model.component_data_objects(pyo.SOSConstraint, active=True):
        for variable in one.get_variables():
            _add(variable, into)
        members = [(id(variable), pyo.value(weight)) for variable, weight in one.get_items()]
        into.ordered_set(one.name, one.level, members)
    for objective in objectives:
        terms, constant = _linear(objective.expr, objective.name, into)
        into.objective(terms, constant, maximize=not objective.is_minimizing())


def _add(variable: Any, into: Collector) -> None:
    if id(variable) in into:
        return
    if variable.fixed:
        into.column(id(variable), variable.name, variable.value, variable.value, integer=False)
    elif variable.is_integer() or variable.is_continuous():
        into.column(id(variable), variable.name, *variable.bounds, integer=variable.is_integer())
    else:
        raise UnsupportedError(f"a domain that is no interval, for {variable.name}")


def _linear(expression: Any, name: str, into: Collector) -> tuple[Terms, float]:
    """Its terms and constant. A variable of a block that is switched off becomes a column here."""
    parts = generate_standard_repn(expression, quadratic=False)
    if not parts.is_linear():
        raise UnsupportedError(f"a nonlinear term in {name}")
    for variable in parts.linear_vars:
        _add(variable, into)
    return zip(map(id, parts.linear_vars), parts.linear_coefs, strict=True), parts.constant
