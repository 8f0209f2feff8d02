"""Finds the user's functions that `instances.build` names, and gives each a formulation's name."""

import functools
import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from icftosp.errors import InputError
from icftosp.files import read_limited
from icftosp.isolation.build_job import Builder
from icftosp.libraries.known import LIBRARIES
from icftosp.results.record import MPS_FORMULATION, NOT_APPLICABLE

Functions = Mapping[str, Callable[..., Any]]
"""Those that a program has handed over itself, by name."""
_MOST_SOURCE_MB = 16
_TAKEN = {NOT_APPLICABLE, MPS_FORMULATION}


def named_functions(functions: Sequence[Callable[..., Any]]) -> Functions:
    named = {}
    for function in functions:
        name = getattr(function, "__name__", None) or getattr(_inner(function), "__name__", "")
        if not name.isidentifier() or name in named:
            raise InputError(
                f"{function!r}: each function needs a name of its own, "
                "which names its formulation; "
                "write it with `def`, or set its __name__"
            )
        named[name] = function
    return named


def builders(entries: Sequence[str], functions: Functions) -> dict[str, Builder]:
    """By the function's name, or where two share that, by the file's too."""
    found = [
        _handed_over(entry, functions[entry]) if entry in functions else _in_file(entry)
        for entry in entries
    ]
    namings: list[Callable[[Builder], str]] = [
        lambda builder: builder.name,
        lambda builder: Path(builder.file).stem,
        lambda builder: f"{Path(builder.file).stem}.{builder.name}",
        lambda builder: (
            f"{Path(builder.file).parent.name}.{Path(builder.file).stem}.{builder.name}"
        ),
    ]
    for naming in namings:
        by_name = {naming(builder): builder for builder in found}
        if len(by_name.keys() - _TAKEN) == len(found):
            return by_name
    raise InputError("instances.build: two entries name the same function")


def _in_file(entry: str) -> Builder:
    file, _, name = entry.rpartition(":")
    if not file or not name.isidentifier():
        raise InputError(f"instances.build: {entry}: expected FILE.py:FUNCTION")
    path = Path(file).expanduser()
    try:
        source = read_limited(path, _MOST_SOURCE_MB).decode(errors="replace")
    except InputError as error:
        raise InputError(f"instances.build: {error}") from None
    return Builder(str(path.absolute()), name, _libraries_in(source))


def _handed_over(name: str, function: Callable[..., Any]) -> Builder:
    import cloudpickle

    try:
        pickled: bytes = cloudpickle.dumps(function)
    except Exception as error:
        raise InputError(
            f"{name} cannot be sent to a process of its own ({error}); "
            "let it make or load what it needs itself"
        ) from None
    inner = _inner(function)
    modules = [
        value.__name__ if inspect.ismodule(value) else str(getattr(value, "__module__", ""))
        for value in getattr(inner, "__globals__", {}).values()
    ]
    source = "\n".join(f"import {module}" for module in modules)
    with suppress(OSError, TypeError):
        source += "\n" + inspect.getsource(inner)
    file = inner.__code__.co_filename if inspect.isfunction(inner) else ""
    return Builder(file, name, _libraries_in(source), pickled)


def _inner(function: Callable[..., Any]) -> Callable[..., Any]:
    return function.func if isinstance(function, functools.partial) else function


def _libraries_in(source: str) -> tuple[str, ...]:
    imported = set(re.findall(r"^\s*(?:import|from)\s+(\w+)", source, re.MULTILINE))
    return tuple(library.module for library in LIBRARIES if library.package in imported)
