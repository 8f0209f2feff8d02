"""A model of python-mip."""

import inspect
from typing import Any

import mip

from icftosp.libraries.collector import Collector, refuse, sides

_WRITE_ONLY = ("add_sos", "add_lazy_constr")
"""python-mip cannot tell afterwards what these have added, so `watch` notes it on the model."""


def watch() -> None:
    for method in _WRITE_ONLY:
        setattr(mip.Model, method, _noting(method))
    mip.Model.is_watched = True


def _noting(method: str) -> Any:
    original = getattr(mip.Model, method)

    def noting(model: Any, *arguments: Any, **keywords: Any) -> Any:
        _, *given = inspect.signature(original).bind(model, *arguments, **keywords).args
        _calls(model, method).append(tuple(map(_as_it_is_now, given)))
        return original(model, *arguments, **keywords)

    return noting


def _as_it_is_now(argument: Any) -> Any:
    """The caller may fill the same list again for the next set."""
    return list(argument) if isinstance(argument, list) else argument


def _calls(model: Any, method: str) -> list[tuple[Any, ...]]:
    calls: list[tuple[Any, ...]] = vars(model).setdefault(f"calls_of_{method}", [])
    return calls


def collect(model: Any, into: Collector) -> None:
    if not hasattr(model, "is_watched"):
        raise ValueError("import mip at the top of the file, so that all of the model can be seen")
    refuse({"a generator of lazy constraints": model.lazy_constrs_generator})
    for variable in model.vars:
        integer = variable.var_type != mip.CONTINUOUS
        into.column(variable.idx, variable.name, variable.lb, variable.ub, integer=integer)
    for constraint in model.constrs:
        _add_row(constraint.name, constraint.expr, into)
    for (lazy,) in _calls(model, "add_lazy_constr"):
        _add_row(None, lazy, into)
    for members, kind in _calls(model, "add_sos"):
        into.ordered_set(None, kind, [(variable.idx, weight) for variable, weight in members])
    costs = [(variable.idx, variable.obj) for variable in model.vars]
    into.objective(costs, model.objective_const, maximize=model.sense == mip.MAXIMIZE)


def _add_row(name: str | None, row: Any, into: Collector) -> None:
    terms = [(variable.idx, coefficient) for variable, coefficient in row.expr.items()]
    into.row(name, terms, *sides(row.sense, -row.const))
