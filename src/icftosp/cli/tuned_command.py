"""The command that runs what a tuning recommends, on the instances that it was given."""

import json
import re

from pydantic import JsonValue

from icftosp.campaign.builders import builders
from icftosp.campaign.settings import Campaign, FileSuite, PythonSuite
from icftosp.overrides.quoting import quoted
from icftosp.tuning.output import formulation_for_config_dir
from icftosp.tuning.tuner import Tuning

_PLAIN_TEXT = re.compile(r"(?!(true|false|null|inf|nan)$)[a-z/][\w./:-]*", re.ASCII | re.I)
"""Hydra takes it for text without quotes."""


def tuned_command(tuning: Tuning, campaign: Campaign) -> list[str]:
    configs = str(campaign.out / "configs")
    words = ["icftosp", "run", "--config-dir", configs, f"solver={tuning.solver}_tuned"]
    words += ["strategy=default", *_conditions(campaign)]
    if tuning.test.runs["orders"].notna().any():
        name = tuning.formulation or tuning.test.runs.dropna(subset="orders")["formulation"].iloc[0]
        found_as = formulation_for_config_dir(campaign.out, name, campaign.formulation[name])
        words.append(f"formulation={found_as}")
    suite = campaign.instances
    if isinstance(suite, PythonSuite):
        words += _python_model(suite, tuning.formulation)
    elif isinstance(suite, FileSuite) and suite.formulations:
        words += _folder(suite, tuning.formulation)
    return words


def _conditions(campaign: Campaign) -> list[str]:
    """Those that the settings were found under."""
    given = campaign.model_dump(include={"lp_method", "start"}, exclude_defaults=True)
    words = [f"{name}={_value(value)}" for name, (value,) in given.items()]
    return [*words, f"threads={campaign.threads}"] if campaign.threads > 1 else words


def _python_model(suite: PythonSuite, formulation: str) -> list[str]:
    entries = dict(zip(builders(suite.build, {}), suite.build, strict=True))
    entry = entries.get(formulation, suite.build[0])
    arguments = [f"+instances.args.{name}={_value(value)}" for name, value in suite.args.items()]
    return ["instances=python", f"instances.build={_value(entry)}", *arguments]


def _folder(suite: FileSuite, formulation: str) -> list[str]:
    name = formulation or next(iter(suite.formulations))
    reading = [f"instances.{key}={value}" for key, value in suite.reading.items()]
    folder = f"+instances.formulations.{name}={_value(suite.formulations[name])}"
    return ["instances=files", folder, *reading]


def _value(value: JsonValue) -> str:
    """In Hydra's grammar."""
    if isinstance(value, list):
        return f"[{','.join(map(_value, value))}]"
    if isinstance(value, dict):
        return "{" + ",".join(f"{key}:{_value(inner)}" for key, inner in value.items()) + "}"
    if not isinstance(value, str):
        return json.dumps(value)
    return value if _PLAIN_TEXT.fullmatch(value) else quoted(value)
