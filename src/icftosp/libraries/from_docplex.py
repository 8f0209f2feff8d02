"""A model of docplex's mathematical programming."""

from typing import Any

from docplex.mp.constr import LinearConstraint, RangeConstraint

from icftosp.libraries.collector import Collector, Terms, UnsupportedError, refuse, sides

_INTEGER = ("B", "I", "N")
_SEMI = ("S", "N")
_SENSES = {"L": "<", "G": ">", "E": "="}


def collect(model: Any, into: Collector) -> None:
    refuse({"several objectives": model.has_multi_objective()})
    refuse(
        {
            "quadratic terms": model.objective_expr.is_quad_expr(),
            "SOS constraints": model.number_of_sos,
            "piecewise-linear functions": model.number_of_pwl_constraints,
        }
    )
    for variable in model.iter_variables():
        kind = variable.vartype.cplex_typecode
        bounds = variable.lb, variable.ub
        into.column(
            variable.index, variable.name, *bounds, integer=kind in _INTEGER, semi=kind in _SEMI
        )
    for constraint in (*model.iter_constraints(), *model.iter_lazy_constraints()):
        _add_row(constraint, into)
    objective = model.objective_expr
    into.objective(_terms(objective), objective.get_constant(), maximize=model.is_maximized())


def _add_row(constraint: Any, into: Collector) -> None:
    if isinstance(constraint, RangeConstraint):
        constant = constraint.expr.get_constant()
        lower = constraint.lb - constant
        upper = constraint.ub - constant
        into.row(constraint.name, _terms(constraint.expr), lower, upper)
    elif type(constraint) is LinearConstraint:
        left = constraint.left_expr
        right = constraint.right_expr
        side = right.get_constant() - left.get_constant()
        terms = [*_terms(left), *_terms(right, sign=-1)]
        into.row(constraint.name, terms, *sides(_SENSES[constraint.sense.cplex_code], side))
    else:
        raise UnsupportedError(f"a {type(constraint).__name__}")


def _terms(expression: Any, sign: int = 1) -> Terms:
    return [(variable.index, sign * value) for variable, value in expression.iter_terms()]
