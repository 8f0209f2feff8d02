"""A model of docplex's mathematical programming."""

from typing import Any

from docplex.mp.constr import IndicatorConstraint, LinearConstraint, RangeConstraint

from icftosp.libraries.collector import Collector, Terms, UnsupportedError, refuse, sides

_INTEGER = ("B", "I", "N")
_SEMI = ("S", "N")
_SENSES = {"L": "<", "G": ">", "E": "="}


def collect(model: Any, into: Collector) -> None:
    refuse({"several objectives": model.has_multi_objective()})
    refuse(
        {
            "quadratic terms": model.objective_expr.is_quad_expr(),
            "piecewise-linear functions": model.number_of_pwl_constraints,
            "lazy constraints that a callback adds": _may_reject_solutions(model),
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
    for one in model.iter_sos():
        keys = [variable.index for variable in one.iter_variables()]
        into.ordered_set(one.name, one.sos_type.value, zip(keys, one.weights, strict=True))
    objective = model.objective_expr
    into.objective(_terms(objective), objective.get_constant(), maximize=model.is_maximized())


def _may_reject_solutions(model: Any) -> bool:
    """CPLEX has no public way to list its callbacks."""
    if not model.has_cplex():
        return False
    from cplex.callbacks import Context, LazyConstraintCallback

    engine = model.get_cplex()
    callbacks = getattr(engine._env, "_callbacks", ())
    if any(isinstance(one, LazyConstraintCallback) for one in callbacks):
        return True
    return bool(getattr(engine, "_genericcontextmask", 0) & Context.id.candidate)


def _add_row(constraint: Any, into: Collector) -> None:
    if isinstance(constraint, RangeConstraint):
        constant = constraint.expr.get_constant()
        lower = constraint.lb - constant
        upper = constraint.ub - constant
        into.row(constraint.name, _terms(constraint.expr), lower, upper)
    elif type(constraint) is LinearConstraint:
        into.row(constraint.name, *_terms_and_sides(constraint))
    elif type(constraint) is IndicatorConstraint:
        only_if = (constraint.binary_var.index, constraint.active_value)
        into.row(constraint.name, *_terms_and_sides(constraint.linear_constraint), only_if)
    else:
        raise UnsupportedError(f"a {type(constraint).__name__}")


def _terms_and_sides(constraint: Any) -> tuple[Terms, float | None, float | None]:
    left = constraint.left_expr
    right = constraint.right_expr
    side = right.get_constant() - left.get_constant()
    terms = [*_terms(left), *_terms(right, sign=-1)]
    return terms, *sides(_SENSES[constraint.sense.cplex_code], side)


def _terms(expression: Any, sign: int = 1) -> Terms:
    return [(variable.index, sign * value) for variable, value in expression.iter_terms()]
