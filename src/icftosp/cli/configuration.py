"""The edge where Hydra stops: overrides go in, a typed campaign comes out."""

import os
import re
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any
from unittest.mock import patch

import hydra
import yaml
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException
from pydantic import ValidationError

from icftosp.campaign.settings import Campaign
from icftosp.errors import InputError, explain
from icftosp.files import bundled

_PATH_KEYS = ("out", "instances.paths", "instances.solu")


def compose(overrides: Sequence[str], default_out: str) -> Campaign | None:
    """None if a flag such as --cfg has had Hydra do something else."""
    configs: list[DictConfig] = []
    launch(lambda config: configs.append(config), overrides)
    return campaign_from(configs[0], default_out) if configs else None


def launch(task: Callable[[DictConfig], object], overrides: Sequence[str]) -> None:
    """Call the task with the composed config: once, or under -m once for each job."""
    flags, words = _flags_first(overrides)
    # Hydra reads sys.argv, and prints its own tracebacks unless told to raise.
    with (
        patch.object(sys, "argv", ["icftosp", *flags, *map(_quote_paths, words)]),
        patch.dict(os.environ, HYDRA_FULL_ERROR="1"),
    ):
        try:
            hydra.main(str(bundled("configs")), "config", version_base="1.3")(task)()
        except MissingConfigException as error:
            options = f"; choose from {', '.join(error.options)}" if error.options else ""
            raise InputError(_first_line(error).removeprefix("In 'config': ") + options) from None
        except OverrideParseException as error:
            raise InputError(
                f"cannot parse {error.override!r}: expected key=value, with odd characters in quotes"
            ) from None
        except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
            raise InputError(_first_line(error)) from None
        except ValueError as error:  # Hydra's word for some overrides that do not fit
            if isinstance(error, InputError) or "override" not in str(error).lower():
                raise
            raise InputError(_first_line(error)) from None


def first_job(overrides: Sequence[str]) -> list[str]:
    """A multirun's arguments, cut down to a single run of its first job."""
    flags, words = _flags_first(overrides)
    single = [flag for flag in flags if flag not in ("-m", "--multirun")]
    for word in words:
        with suppress(HydraException):  # `launch` will word the fault
            override = OverridesParser.create().parse_override(_quote_paths(word))
            if override.is_discrete_sweep():
                word = f"{override.get_key_element()}={next(override.sweep_string_iterator())}"
        single += [word] * (word != "hydra.mode=MULTIRUN")
    return single


def _flags_first(overrides: Sequence[str]) -> tuple[list[str], list[str]]:
    """Hydra's parser wants its overrides in one unbroken run."""
    flags, words, rest = list[str](), list[str](), iter(overrides)
    for word in rest:
        if word in ("--config-dir", "-cd", "--cfg", "-c", "--package", "-p"):
            flags += [word, next(rest, "")]
        else:
            (flags if word.startswith("-") else words).append(word)
    return flags, words


def _first_line(error: Exception) -> str:
    if isinstance(error, yaml.YAMLError):
        return " ".join(str(error).split())
    text = str(error).strip().splitlines()[0]
    if text.startswith("Could not override"):
        hint = "; a native parameter needs a leading +" if ".params." in text else ""
        return f"{text.split('. ')[0].rstrip('.')}: no such setting{hint}"
    return f"{text}: {_first_line(error.__cause__)}" if isinstance(error.__cause__, Exception) else text


def _quote_paths(override: str) -> str:
    """Hydra's grammar has no place for most characters that a path may hold."""
    key, _, value = override.partition("=")
    if key not in _PATH_KEYS or not value or value[0] in "'\"":
        return override

    def quoted(path: str) -> str:
        return QuotedString(path.replace("${", "\\${"), Quote.single).with_quotes()

    if key != "out":
        try:
            OverridesParser.create().parse_override(override)
            return override
        except HydraException:
            if value.startswith("[") and value.endswith("]"):
                return f"{key}=[{','.join(quoted(path.strip()) for path in value[1:-1].split(','))}]"
    return f"{key}={quoted(value)}"


def campaign_from(config: DictConfig, default_out: str) -> Campaign:
    try:
        fields: Any = OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    except MissingMandatoryValue as error:
        raise InputError(f"{error.full_key}: must be given, as in {error.full_key}=[a.json,models/]") from None
    except OmegaConfBaseException as error:
        raise InputError(_first_line(error)) from None
    return validated(fields | {"out": str(fields["out"] or default_out)})


def validated(fields: dict[str, Any]) -> Campaign:
    try:
        return Campaign.model_validate(fields)
    except ValidationError as error:
        raise InputError(re.sub(r"^instances\.(random|files)\b", "instances", explain(error))) from None
