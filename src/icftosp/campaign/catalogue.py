"""Looks single solvers and formulations up in the config folders, for commands that run no campaign."""

from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

import yaml
from pydantic import ValidationError

from icftosp.campaign.settings import Plugin, SolverPlugin
from icftosp.errors import InputError, explain
from icftosp.files import bundled, read_limited
from icftosp.formulations.base import Formulation
from icftosp.formulations.loading import load_formulation

P = TypeVar("P", bound=Plugin)


def plugins(group: str, kind: type[P], config_dirs: Sequence[Path] = ()) -> dict[str, P]:
    found = {}
    for folder in (bundled("configs"), *config_dirs):
        if not folder.is_dir():
            raise InputError(f"{folder}: no such config folder")
        for path in sorted((folder / group).glob("*.yaml")):
            try:
                for name, entry in dict(yaml.safe_load(read_limited(path, 1))).items():
                    if isinstance(entry, dict) and "_target_" in entry:
                        found[name] = kind.model_validate(entry)
            except ValidationError as error:
                raise InputError(f"{path}: {explain(error)}") from None
            except (yaml.YAMLError, TypeError, ValueError) as error:
                raise InputError(f"{path}: not a config: {' '.join(str(error).split())}") from None
    return found


def _named(group: str, kind: type[P], name: str, config_dirs: Sequence[Path]) -> P:
    known = plugins(group, kind, config_dirs)
    if name not in known:
        raise InputError(f"unknown {group} {name!r}; choose from {', '.join(known)}")
    return known[name]


def solver_named(name: str) -> SolverPlugin:
    return _named("solver", SolverPlugin, name, ())


def formulation_named(name: str, config_dirs: Sequence[Path] = ()) -> Formulation:
    plugin = _named("formulation", Plugin, name, config_dirs)
    return load_formulation(name, plugin.target, plugin.options)
