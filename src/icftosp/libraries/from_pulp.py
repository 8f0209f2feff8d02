"""A problem of PuLP."""

from typing import Any

import pulp

from icftosp.libraries.collector import Collector, Terms, sides

_SENSES = {pulp.LpConstraintLE: "<", pulp.LpConstraintGE: ">", pulp.LpConstraintEQ: "="}
_PLACEHOLDER = "__dummy"  # what PuLP itself puts into an objective that has no variable


def collect(problem: Any, into: Collector) -> None:
    sets = {1: problem.sos1, 2: problem.sos2}
    members = [one for own in sets.values() for weights in own.values() for one in weights]
    for variable in (*problem.variables(), *members):
        if variable.name != _PLACEHOLDER and id(variable) not in into:
            integer = variable.cat == pulp.LpInteger
            bounds = variable.lowBound, variable.upBound
            into.column(id(variable), variable.name, *bounds, integer=integer)
    for kind, own in sets.items():
        for name, weights in own.items():
            into.ordered_set(str(name), kind, zip(map(id, weights), weights.values(), strict=True))
    constraints = problem.constraints  # a dict before PuLP 3.3
    for constraint in constraints() if callable(constraints) else constraints.values():
        lower, upper = sides(_SENSES[constraint.sense], -constraint.constant)
        into.row(constraint.name, _terms(constraint), lower, upper)
    objective = pulp.LpAffineExpression(problem.objective)
    into.objective(_terms(objective), objective.constant, maximize=problem.sense == pulp.LpMaximize)


def _terms(expression: Any) -> Terms:
    return [
        (id(variable), coefficient)
        for variable, coefficient in expression.items()
        if variable.name != _PLACEHOLDER
    ]
