"""What a tuner may change: dimensions, each with a few options beside the solver's default."""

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
FORMULATION = "formulation"
_TOLERANCE = re.compile(r"tol(erance|$|s?\b)|epsilon|^numerics/|gap|infinity", re.IGNORECASE)


@dataclass(frozen=True)
class Space:
    dimensions: dict[str, dict[str, dict[str, Value]]]
    """The native parameters of each option."""
    formulations: tuple[str, ...] = ()
    """If there is a choice. The first is the default, and the rest are options of a dimension."""

    @property
    def options(self) -> dict[str, list[str]]:
        """Of each dimension, the default first."""
        return {name: [DEFAULT, *options] for name, options in self.dimensions.items()}

    def choosing_from(self, formulations: tuple[str, ...]) -> "Space":
        if not formulations:
            return self
        if FORMULATION in self.dimensions or DEFAULT in formulations[1:]:
            raise InputError(
                f"to choose a formulation, tune.space must have no key {FORMULATION!r}, "
                f"and only the first formulation may be called {DEFAULT!r}"
            )
        options: dict[str, dict[str, Value]] = {name: {} for name in formulations[1:]}
        return Space(self.dimensions | {FORMULATION: options}, formulations)

    def formulation(self, choices: Choices) -> str:
        """Empty if there is no choice."""
        return choices.get(FORMULATION, self.formulations[0]) if self.formulations else ""

    def with_each_formulation(self, choices: Choices) -> list[Choices]:
        """But the first."""
        others = self.formulations[1:]
        return [without_defaults(choices | {FORMULATION: name}) for name in others]

    def params(self, choices: Choices) -> dict[str, Value]:
        params: dict[str, Value] = {}
        for dimension, option in choices.items():
            params |= self.dimensions[dimension][option]
        return params

    def nearest(self, params: Params) -> Choices:
        """The options that set as many of these parameters as they can, and nothing else."""
        choices = {}
        for dimension, options in self.dimensions.items():
            fitting = [
                option for option, own in options.items() if own and own.items() <= params.items()
            ]
            if fitting:
                choices[dimension] = max(fitting, key=lambda option: len(options[option]))
        return choices

    def neighbours(self, choices: Choices) -> list[Choices]:
        """Every setting that differs from this one in one dimension."""
        found = []
        for dimension, options in self.options.items():
            for option in options:
                if option != choices.get(dimension, DEFAULT):
                    found.append(without_defaults(choices | {dimension: option}))
        return found


def without_defaults(choices: Mapping[str, str]) -> Choices:
    return {dimension: option for dimension, option in sorted(choices.items()) if option != DEFAULT}


def load_space(path: Path | None, solver: ProbedSolver, pool: SandboxPool) -> Space:
    """Checked by the solver, and without the dimensions that the user's own parameters settle."""
    path = path or _bundled_space(solver)
    dimensions = {}
    owners: dict[str, str] = {}
    for dimension, entry in _stated(path).items():
        place = f"{path}: {dimension}"
        options = {}
        names: set[str] = set()
        for option, params in _options(dimension, entry, place).items():
            options[option] = _checked(params, solver, pool, place)
            names.update(options[option])
        shared = names & owners.keys()
        if shared:
            raise InputError(f"{place}: {min(shared)} belongs to {owners[min(shared)]!r} already")
        owners |= dict.fromkeys(names, dimension)
        if names.isdisjoint(solver.id.params):
            dimensions[dimension] = options
    if not dimensions:
        raise InputError(f"{path}: leaves nothing to tune")
    return Space(dimensions)


def _bundled_space(solver: ProbedSolver) -> Path:
    adapter = re.fullmatch(r"icftosp\.solvers\.(\w+)\.\w+", solver.id.target)
    if adapter:
        path = bundled("configs") / "space" / f"{adapter[1]}.yaml"
        if path.exists():
            return path
    raise InputError(
        f"solver {solver.id.name} comes with no search space; give one as tune.space=FILE, "
        "a YAML file with a line such as `NAME: [0, 3]` for each native parameter to try"
    )


def _stated(path: Path) -> dict[str, Any]:
    try:
        stated = yaml.safe_load(read_limited(path, 1))
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not YAML: {' '.join(str(error).split())}") from None
    if not isinstance(stated, dict):
        raise InputError(f"{path}: expected lines such as `presolving/maxrounds: [0, 3]`")
    return {str(dimension): entry for dimension, entry in stated.items()}


def _options(dimension: str, entry: Any, place: str) -> dict[str, dict[str, Any]]:
    options = {}
    if isinstance(entry, list):
        options = {_option_name(value): {dimension: value} for value in entry}
    elif isinstance(entry, dict) and all(map(_is_set_of_parameters, entry.values())):
        options = {str(option): _expanded(params) for option, params in entry.items()}
    if not options or DEFAULT in options:
        raise InputError(
            f"{place}: expected a list of values, or named sets of parameters; "
            "the default is implied"
        )
    return options


def _option_name(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _is_set_of_parameters(entry: object) -> bool:
    return isinstance(entry, dict) and bool(entry)


def _expanded(params: Mapping[Any, Any]) -> dict[str, Any]:
    """`a/{b,c}/d` stands for `a/b/d` and `a/c/d`."""
    expanded: dict[str, Any] = {}
    for name, value in params.items():
        braces = re.fullmatch(r"(.*)\{(.*)\}(.*)", str(name))
        if not braces:
            expanded[str(name)] = value
            continue
        before, middles, after = braces.groups()
        for middle in middles.split(","):
            expanded[before + middle + after] = value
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
    limits = native_limits(solver.id.target, description.params)
    for name in description.params:
        if name in description.reserved or name in limits or _TOLERANCE.search(name):
            raise InputError(
                f"{place}: {name} is a limit or a tolerance; "
                "a run must not get faster by proving less"
            )
    return description.params
