"""Turns the `parameter_file` of a solver's config into native parameters."""

import inspect
from dataclasses import dataclass, field
from pathlib import Path

from icftosp.errors import InputError
from icftosp.files import read_limited
from icftosp.methods.base import Method
from icftosp.solvers.base import Solver, Value

KEY = "parameter_file"
_LIMIT_MB = 1
_MOST_FILES = 256


@dataclass(frozen=True)
class ParameterFile:
    """What differs from the solver's defaults, by full native name."""

    params: dict[str, Value] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    """The file and line of each, for messages."""


def takes_key(plugin_class: type) -> bool:
    """Whether the key is an argument of this plug-in's constructor, and so not ours."""
    arguments = inspect.signature(plugin_class).parameters
    return KEY in arguments or any(each.kind is each.VAR_KEYWORD for each in arguments.values())


def read_files(plugin: Solver | Method, given: object, folder: Path) -> list[ParameterFile]:
    names = given if isinstance(given, list) else [given]
    if not 0 < len(names) <= _MOST_FILES or not all(isinstance(name, str) for name in names):
        raise InputError(f"expected a file's name, or a list of 1 to {_MOST_FILES} names")
    return [_read_file(plugin, str(name), folder) for name in names]


def _read_file(plugin: Solver | Method, name: str, folder: Path) -> ParameterFile:
    data = read_limited(folder / Path(name).expanduser(), _LIMIT_MB)
    text = data.decode("utf-8-sig", errors="replace")
    try:
        settings = plugin.read_parameters(text) if isinstance(plugin, Solver) else None
    except ValueError as error:
        raise InputError(f"{name}, {error}") from None
    if settings is None:
        raise InputError("this solver has no parameter files; give its settings as params")
    read = ParameterFile()
    latest = {setting.name: setting for setting in settings}  # as in the solvers' own readers
    for setting in latest.values():
        if setting.value is None:
            continue
        place = f"{name}, line {setting.line}"
        try:
            full_name = plugin.check_parameter(setting.name, setting.value)
        except Exception as error:
            raise InputError(f"{place}: {setting.name}={setting.value}: {error}") from None
        read.params[full_name] = setting.value
        read.places[full_name] = place
    return read
