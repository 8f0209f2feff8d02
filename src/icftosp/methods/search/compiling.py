"""How the inner loop is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])
# Nothing compiled allocates, so reference counts can go; they would cost more than the search itself.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}


def compiled(function: F) -> F:
    """For a function that only compiled code calls."""
    return cast(
        F,
        numba.njit(
            function, no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True, **_OPTIONS
        ),
    )


def cached_entry(function: F) -> F:
    """For the function that Python calls. Its machine code holds that of all the others."""
    try:
        return cast(F, numba.njit(function, cache=True, nogil=True, **_OPTIONS))
    except RuntimeError:  # there is no folder to write the cache to
        return cast(F, numba.njit(function, nogil=True, **_OPTIONS))
