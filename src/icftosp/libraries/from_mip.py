"""A model of python-mip."""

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
        _calls(model, method).append((*arguments, *keywords.values()))
        return original(model, *arguments, **keywords)

    return noting


def _calls(model: Any, method: str) -> list[tuple[Any, ...]]:
    calls: list[tuple[Any, ...]] = vars(model).setdefault(f"calls_of_{method}", [])
    return calls


def collect(model: Any, into: Collector) -> None:
    if not hasattr(model, "is_watched"):
        raise ValueError("import mip at the top of the file, so that all of the model can be seen")
    refuse(
        {
            "a generator of lazy constraints": model.lazy_constrs_generator,
            "SOS constraints": _calls(model, "add_sos"),
        }
    )
    for variable in model.vars:
        integer = variable.var_type != mip.CONTINUOUS
        into.column(variable.idx, variable.name, variable.lb, variable.ub, integer=integer)
    for constraint in model.constrs:
        _add_row(constraint.name, constraint.expr, into)
    for (lazy,) in _calls(model, "add_lazy_constr"):
        _add_row(None, lazy, into)
    costs = [(variable.idx, variable.obj) for variable in model.vars]
    into.objective(costs, model.objective_const, maximize=model.sense == mip.MAXIMIZE)


def _add_row(name: str | None, row: Any, into: Collector) -> None:
    terms = [(variable.idx, coefficient) for variable, coefficient in row.expr.items()]
    into.row(name, terms, *sides(row.sense, -row.const))
