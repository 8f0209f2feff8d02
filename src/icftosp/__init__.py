"""A MILP solver-comparison harness for the IC final test order selection problem.

The names in `__all__` here and in `icftosp.plugin` are the whole public Python API.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from icftosp.api import (
        Change,
        InputError,
        Instance,
        NoPlanError,
        Order,
        Plan,
        Step,
        Tester,
        load_instance,
        load_results,
        load_solution,
        run,
        solve,
    )

__all__ = [
    "Change",
    "InputError",
    "Instance",
    "NoPlanError",
    "Order",
    "Plan",
    "Step",
    "Tester",
    "load_instance",
    "load_results",
    "load_solution",
    "run",
    "solve",
]


def __getattr__(name: str) -> object:
    # Loaded on first use, so that `--help` and each solver's process start without NumPy and
    # pydantic.
    if name not in __all__:
        raise AttributeError(f"module 'icftosp' has no attribute {name!r}")
    from icftosp import api

    return getattr(api, name)
