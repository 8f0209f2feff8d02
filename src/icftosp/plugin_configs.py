"""The config of a solver or a formulation, and how commands that run no campaign look one up by
name.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from icftosp.errors import InputError, explain
from icftosp.files import bundled, read_limited
from icftosp.formulations.base import Formulation
from icftosp.formulations.loading import load_formulation


class PluginConfig(BaseModel):
    """A class, and as further keys the arguments of its constructor."""

    model_config = ConfigDict(frozen=True, extra="allow", allow_inf_nan=False)

    target: str = Field(alias="_target_")

    @property
    def options(self) -> dict[str, Any]:
        return self.model_extra or {}


class SolverConfig(PluginConfig):
    params: dict[str, Any] = {}
    install: str = "put its module on PYTHONPATH"
    pip_package: str | None = Field(
        default=None, alias="_package_", pattern=r"^[A-Za-z0-9]([\w.-]*[A-Za-z0-9])?$"
    )
    """What `versions` installs.

    A key without the underscores would be taken from some plug-in's constructor.
    """


P = TypeVar("P", bound=PluginConfig)


def plugins(group: str, kind: type[P], config_dirs: Sequence[Path] = ()) -> dict[str, P]:
    found: dict[str, P] = {}
    for folder in (bundled("configs"), *config_dirs):
        if not folder.is_dir():
            raise InputError(f"{folder}: no such config folder")
        for path in sorted((folder / group).glob("*.yaml")):
            found |= _read_configs(path, kind)
    return found


def _read_configs(path: Path, kind: type[P]) -> dict[str, P]:
    try:
        entries = dict(yaml.safe_load(read_limited(path, 1)))
        return {
            name: kind.model_validate(entry)
            for name, entry in entries.items()
            if isinstance(entry, dict) and "_target_" in entry
        }
    except ValidationError as error:
        raise InputError(f"{path}: {explain(error)}") from None
    except (yaml.YAMLError, TypeError, ValueError) as error:
        raise InputError(f"{path}: not a config: {' '.join(str(error).split())}") from None


def _named(group: str, kind: type[P], name: str, config_dirs: Sequence[Path]) -> P:
    known = plugins(group, kind, config_dirs)
    if name not in known:
        raise InputError(f"unknown {group} {name!r}; choose from {', '.join(known)}")
    return known[name]


def solver_named(name: str) -> SolverConfig:
    return _named("solver", SolverConfig, name, ())


def formulation_named(name: str, config_dirs: Sequence[Path] = ()) -> Formulation:
    plugin = _named("formulation", PluginConfig, name, config_dirs)
    return load_formulation(name, plugin.target, plugin.options)
