"""How inner loops are compiled, and how their machine code is cached."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import intrinsic, register_jitable

from icftosp.files import digest, file_digest

F = TypeVar("F", bound=Callable[..., Any])
A = TypeVar("A")


def compiled(function: F) -> F:
    """For a function that only compiled code calls."""
    return cast(F, register_jitable(error_model="numpy", forceinline=True)(function))


def inlined(function: F) -> F:
    """For one that is copied into its only caller first, which saves optimising its code twice."""
    return cast(F, numba.njit(function, inline="always"))


def _as_pointer(typing_context: Any, address: Any) -> tuple[Any, Any]:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))

    return numba.types.voidptr(address), generate


_pointer = intrinsic(_as_pointer)


@compiled
def borrowed(array: A) -> A:
    """A view that does not own the array's memory, so the caller must keep the array alive.

    Numba counts no references to such a view. Counting would cost more than the search itself.
    """
    owner: Any = array
    view: A = numba.carray(_pointer(owner.ctypes.data), owner.shape, owner.dtype)
    return view


def load_entry(function: F, *arguments: object) -> tuple[F, bool]:
    """Machine code for arguments like these, and whether it had to be compiled.

    This is for the one function that Python calls, whose code holds that of all the others.
    A damaged cache is replaced, and one that cannot be written is done without.
    """
    signature = tuple(numba.typeof(argument) for argument in arguments)
    entry = _jit(function, cache=False)
    with suppress(RuntimeError, OSError):  # there is no folder to write to, or no room in it
        entry = _with_sound_cache(function)
    try:
        entry.compile(signature)
    except OSError:
        # The code is made before it is stored. The seal stays broken, so no part of it is loaded.
        if not entry.signatures:
            raise
        return cast(F, entry), True
    was_compiled = bool(entry.stats.cache_misses)
    if was_compiled and entry.stats.cache_path:
        with suppress(OSError):
            _seal(entry).write_bytes(_cache_digest(entry))
    return cast(F, entry), was_compiled


def _jit(function: Callable[..., Any], *, cache: bool) -> Any:
    return numba.njit(function, error_model="numpy", nogil=True, cache=cache)


def _with_sound_cache(function: Callable[..., Any]) -> Any:
    """Numba would run damaged machine code, so the cache counts only if it matches its seal."""
    entry = _jit(function, cache=True)
    seal = _seal(entry)
    if not seal.exists() or seal.read_bytes() != _cache_digest(entry):
        entry.recompile()  # nothing is compiled yet, so this only empties the cache
    return entry


def _seal(entry: Any) -> Path:
    return Path(entry.stats.cache_path, f"{entry.__name__}.seal")


def _cache_digest(entry: Any) -> bytes:
    files = Path(entry.stats.cache_path).glob(f"*{entry.__name__}*.nb[ci]")
    return digest([file_digest(path) for path in sorted(files)]).encode()
