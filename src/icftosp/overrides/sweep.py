"""Asks Hydra which jobs a command line stands for, without running or writing anything."""

from argparse import Namespace
from dataclasses import dataclass

from hydra._internal.core_plugins.basic_sweeper import BasicSweeper, BasicSweeperConf
from hydra._internal.hydra import Hydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.types import RunMode
from omegaconf import DictConfig

from icftosp.errors import InputError
from icftosp.overrides.errors import as_input_errors
from icftosp.overrides.flags import hydra_for
from icftosp.overrides.quoting import quote_paths, quote_versions


@dataclass(frozen=True)
class Sweep:
    """A single run is a sweep of one job."""

    hydra: Hydra
    config_name: str
    overrides: list[str]
    multirun: bool
    shared: DictConfig
    """The config without the swept overrides."""
    jobs: list[list[str]]
    """Each job's overrides."""

    def config(self, number: int) -> DictConfig:
        if not self.multirun:
            return self.shared
        config = _load(self.hydra, self.config_name, self.jobs[number], RunMode.RUN)
        config.hydra.job.id = config.hydra.job.num = number
        return config


def sweep_of(flags: Namespace) -> Sweep:
    hydra = hydra_for(flags)
    name = flags.config_name
    if name != "config" or flags.config_path:
        _check_primary_config(hydra, name)
    overrides = [quote_versions(quote_paths(word)) for word in flags.overrides]
    shared = _load(hydra, name, overrides, RunMode.MULTIRUN)
    parser = OverridesParser.create(hydra.config_loader)
    multirun = flags.multirun or shared.hydra.mode == RunMode.MULTIRUN
    if multirun:
        jobs = _swept_jobs(shared, overrides, parser)
    else:
        hydra.config_loader.validate_sweep_overrides_legal(  # type: ignore[attr-defined]
            parser.parse_overrides(overrides), RunMode.RUN, from_shell=True
        )
        jobs = [overrides]
    return Sweep(hydra, name, overrides, multirun, shared, jobs)


def _swept_jobs(
    shared: DictConfig, overrides: list[str], parser: OverridesParser
) -> list[list[str]]:
    sweeper = shared.hydra.sweeper
    if sweeper._target_ != BasicSweeperConf._target_:
        raise InputError(
            "hydra/sweeper: only the basic sweeper works; list the values, as in -m solver=cbc,scip"
        )
    if sweeper.max_batch_size is not None and sweeper.max_batch_size < 1:
        raise InputError("hydra.sweeper.max_batch_size: must be 1 or more, or null")
    from_file = [f"{key}={values}" for key, values in (sweeper.params or {}).items()]
    parsed = parser.parse_overrides([*from_file, *overrides])
    swept = [override for override in parsed if not override.is_hydra_override()]
    (jobs,) = BasicSweeper.split_arguments(swept, max_batch_size=None)
    if not jobs:
        raise InputError("the multirun has no job: one of its sweeps is empty")
    return [[*shared.hydra.overrides.hydra, *job] for job in jobs]


def _load(hydra: Hydra, name: str, overrides: list[str], mode: RunMode) -> DictConfig:
    try:
        return hydra.compose_config(name, overrides, mode)
    except KeyError as error:
        raise InputError(f"hydra.job.env_copy: the environment has no variable {error}") from None
    except RecursionError:
        raise InputError(
            "a config has itself among its defaults; yours needs a name other than config.yaml"
        ) from None


def _check_primary_config(hydra: Hydra, name: str) -> None:
    try:
        with as_input_errors():
            if "limits" not in _load(hydra, name, [], RunMode.MULTIRUN):
                raise InputError("it lacks the settings of config.yaml")
    except InputError as error:
        raise InputError(
            f"--config-name {name}: {str(error).rstrip('.')}. "
            "Use --config-dir DIR --config-name NAME for a DIR/NAME.yaml that starts with "
            "`defaults: [config, _self_]`, or experiment=NAME for an experiment"
        ) from None
