"""Composes each job of a command line into a checked campaign, and launches the jobs."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf, open_dict
from pydantic import ValidationError

from icftosp.campaign.settings import Campaign
from icftosp.errors import InputError, explain
from icftosp.overrides.errors import as_input_errors
from icftosp.overrides.flags import parse_flags
from icftosp.overrides.quoting import escaped, quoted
from icftosp.overrides.sweep import Sweep, sweep_of

T = TypeVar("T")
_NAMES_OUT = re.compile(r"\$\{(oc\.select:)?out\}")


@dataclass(frozen=True)
class Jobs:
    campaigns: list[Campaign]
    sweep: Sweep
    hydra_folder: str
    """Where Hydra keeps its own files."""

    def launch(self, task: Callable[[Campaign], T]) -> list[T]:
        """Run each campaign's task under Hydra's launcher, callbacks, logging and `env_set`."""
        # Relative paths must keep their meaning, so no job changes directory.
        overrides = [*self.sweep.overrides, "hydra.job.chdir=false"]
        with as_input_errors():
            if self.sweep.multirun:
                return self._multirun(task, overrides)
            return [self._run(task, overrides)]

    def _run(self, task: Callable[[Campaign], T], overrides: list[str]) -> T:
        def job(_: DictConfig) -> T | InputError | OSError:
            try:
                return task(self.campaigns[0])
            except (InputError, OSError) as error:
                return error  # if raised, Hydra would print a line of its own before the message

        overrides = [*overrides, f"hydra.run.dir={quoted(self.hydra_folder)}"]
        ended = self.sweep.hydra.run(self.sweep.config_name, job, overrides)
        outcome: T | Exception = ended.return_value
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def _multirun(self, task: Callable[[Campaign], T], overrides: list[str]) -> list[T]:
        campaigns = self.campaigns  # a launcher pickles what the job refers to

        def job(_: DictConfig) -> T:
            return task(campaigns[HydraConfig.get().job.num])

        overrides = [
            *overrides,
            f"hydra.sweep.dir={quoted(self.hydra_folder)}",
            "hydra.mode=MULTIRUN",
        ]
        batches = self.sweep.hydra.multirun(self.sweep.config_name, job, overrides)
        return [ended.return_value for batch in batches for ended in batch]


def compose_jobs(words: Sequence[str], default_out: str) -> Jobs:
    """Every job's campaign, checked.

    Writes nothing, and leaves the directory, logging and signals alone.
    """
    with as_input_errors():
        sweep = sweep_of(parse_flags(words))
        shared = sweep.shared
        with _as_current(shared):
            default_out = _folder_given_to_hydra(sweep) or default_out
        campaigns = []
        for number in range(len(sweep.jobs)):
            config = sweep.config(number)
            OmegaConf.copy_cache(shared, config)  # so that ${now:...} is one moment for all jobs
            campaigns.append(_campaign_from(config, default_out))
            OmegaConf.copy_cache(config, shared)
        with open_dict(shared):
            shared.out = escaped(campaigns[0].out)
        with _as_current(shared):
            hydra_folder = shared.hydra.sweep.dir if sweep.multirun else shared.hydra.run.dir
        return Jobs(campaigns, sweep, hydra_folder)


def compose(overrides: Sequence[str], default_out: str) -> Campaign:
    campaigns = compose_jobs(overrides, default_out).campaigns
    if len(campaigns) > 1:
        raise InputError(
            f"expected one campaign, but the overrides make a multirun of {len(campaigns)}"
        )
    return campaigns[0]


def validated(fields: dict[str, Any]) -> Campaign:
    try:
        return Campaign.model_validate(fields)
    except ValidationError as error:
        message = re.sub(r"^instances\.(random|files|python)\b", "instances", explain(error))
        raise InputError(message) from None


def _folder_given_to_hydra(sweep: Sweep) -> str | None:
    modes = ["sweep" if sweep.multirun else "run"]
    other = "run" if sweep.multirun else "sweep"
    # A file may hold a folder for each mode, but one that was typed is meant for this command.
    if any(word.lstrip("+").startswith(f"hydra.{other}.dir=") for word in sweep.overrides):
        modes.append(other)
    for mode in modes:
        section = sweep.shared.hydra[mode]
        unresolved: Any = OmegaConf.to_container(section)
        # These are the two that config.yaml sets.
        is_default = unresolved["dir"] == "." or _NAMES_OUT.search(unresolved["dir"])
        if not is_default:
            return str(section.dir)
    return None


def _campaign_from(config: DictConfig, default_out: str) -> Campaign:
    settings = config.copy()
    with open_dict(settings):
        del settings["hydra"]
    with _as_current(config):
        fields: Any = OmegaConf.to_container(settings, resolve=True, throw_on_missing=True)
    OmegaConf.copy_cache(settings, config)
    return validated(fields | {"out": str(fields.get("out") or default_out)})


@contextmanager
def _as_current(config: DictConfig) -> Iterator[None]:
    """Lets ${hydra:...} resolve."""
    current = HydraConfig.instance()
    before = current.cfg
    current.set_config(config)
    try:
        yield
    finally:
        current.cfg = before
