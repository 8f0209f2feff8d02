"""The settings that a tuner may change: dimensions, each with a few options beside the solver's default."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from icftosp.campaign.solvers import ProbedSolver, describe_job
from icftosp.errors import InputError
from icftosp.files import bundled, read_limited
from icftosp.isolation.plugin_jobs import Description
from icftosp.isolation.sandbox import SandboxPool
from icftosp.solvers.base import Params, Value
from icftosp.solvers.facts import native_limits

Choices = dict[str, str]
"""An option by dimension. A dimension that is left out keeps the solver's default."""
DEFAULT = "default"
_TOLERANCE = re.compile(r"tol(erance|$|s?\b)|epsilon|^numerics/|gap|infinity", re.IGNORECASE)


@dataclass(frozen=True)
class Space:
    dimensions: dict[str, dict[str, dict[str, Value]]]
    """The native parameters of each option."""

    def params(self, choices: Choices) -> dict[str, Value]:
        options = (self.dimensions[dimension][option] for dimension, option in choices.items())
        return {name: value for option in options for name, value in option.items()}

    def nearest(self, params: Params) -> Choices:
        """The options that set as many of these parameters as they can, and nothing else."""
        choices = {}
        for dimension, options in self.dimensions.items():
            fitting = [option for option, own in options.items() if own.items() <= params.items()]
            if fitting:
                choices[dimension] = max(fitting, key=lambda option: len(options[option]))
        return choices

    def neighbours(self, choices: Choices) -> list[Choices]:
        """Every setting that differs from this one in one dimension."""
        return [
            without_defaults(choices | {dimension: option})
            for dimension, options in self.dimensions.items()
            for option in (DEFAULT, *options)
            if option != choices.get(dimension, DEFAULT)
        ]


def without_defaults(choices: Mapping[str, str]) -> Choices:
    return {dimension: option for dimension, option in sorted(choices.items()) if option != DEFAULT}


def load_space(path: Path | None, solver: ProbedSolver, pool: SandboxPool) -> Space:
    """Checked by the solver itself, and without the dimensions that the user's own parameters settle."""
    module = (
        solver.id.target.split(".")[-2] if solver.id.target.startswith("icftosp.solvers.") else ""
    )
    path = path or bundled("configs") / "space" / f"{module}.yaml"
    if not module and not path.exists():
        raise InputError(
            f"solver {solver.id.name} comes with no search space; give one as tune.space=FILE"
        )
    try:
        stated = yaml.safe_load(read_limited(path, 1))
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not YAML: {' '.join(str(error).split())}") from None
    if not isinstance(stated, dict):
        raise InputError(f"{path}: expected lines such as `presolving/maxrounds: [0, 3]`")
    dimensions, owners = {}, dict[str, str]()
    for dimension, entry in stated.items():
        place = f"{path}: {dimension}"
        options = _options(str(dimension), entry, place)
        options = {
            option: _checked(params, solver, pool, place) for option, params in options.items()
        }
        names = {name for params in options.values() for name in params}
        if shared := names & owners.keys():
            raise InputError(f"{place}: {min(shared)} belongs to {owners[min(shared)]!r} already")
        owners |= dict.fromkeys(names, str(dimension))
        if not names & solver.id.params.keys():
            dimensions[str(dimension)] = options
    if not dimensions:
        raise InputError(f"{path}: leaves nothing to tune")
    return Space(dimensions)


def _options(dimension: str, entry: Any, place: str) -> dict[str, dict[str, Any]]:
    if isinstance(entry, list):
        options = {
            str(value).lower() if isinstance(value, bool) else str(value): {dimension: value}
            for value in entry
        }
    elif isinstance(entry, dict) and all(
        isinstance(params, dict) and params for params in entry.values()
    ):
        options = {str(option): _expanded(params) for option, params in entry.items()}
    else:
        options = {}
    if not options or DEFAULT in options:
        raise InputError(
            f"{place}: expected a list of values, or named sets of parameters; the default is implied"
        )
    return options


def _expanded(params: Mapping[Any, Any]) -> dict[str, Any]:
    """`a/{b,c}/d` stands for `a/b/d` and `a/c/d`."""
    expanded: dict[str, Any] = {}
    for name, value in params.items():
        braces = re.fullmatch(r"(.*)\{(.*)\}(.*)", str(name))
        names = (
            [braces[1] + middle + braces[3] for middle in braces[2].split(",")]
            if braces
            else [str(name)]
        )
        expanded |= dict.fromkeys(names, value)
    return expanded


def _checked(
    params: dict[str, Any], solver: ProbedSolver, pool: SandboxPool, place: str
) -> dict[str, Value]:
    reply = pool.run(describe_job(solver.id.target, solver.id.options, params))
    if reply.failure:
        raise InputError(f"{place}: {reply.message}")
    description: Description = reply.value
    if description.faults:
        raise InputError(f"{place}: {description.faults[0]}")
    for name in description.params:
        is_limit = name in description.reserved or name in native_limits(
            solver.id.target, description.params
        )
        if is_limit or _TOLERANCE.search(name):
            raise InputError(
                f"{place}: {name} is a limit or a tolerance; a run must not get faster by proving less"
            )
    return description.params
