"""Keeps paths and versions whole in an override.

Hydra's grammar refuses many a path, and reads 1.10 as 1.1.
"""

import re
from pathlib import Path

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException

FOLDER_KEYS = ("out", "hydra.run.dir", "hydra.sweep.dir")
_PATH_KEYS = (*FOLDER_KEYS, "instances.paths", "instances.solu", "instances.build", "start")


def escaped(path: str | Path) -> str:
    """As a config value that is no interpolation."""
    return str(path).replace("${", "\\${")


def quoted(path: str | Path) -> str:
    return QuotedString(escaped(path), Quote.single).with_quotes()


def quote_paths(override: str) -> str:
    key, _, value = override.partition("=")
    is_path = key in _PATH_KEYS or key.lstrip("+").startswith("instances.formulations.")
    if not is_path or not value or value[0] in "'\"":
        return override
    if key == "out":  # always one folder, even with a comma in a multirun
        return f"out={quoted(value)}"
    if key in FOLDER_KEYS:  # Hydra's own, where ${now:...} is the custom
        return f"{key}={QuotedString(value, Quote.single).with_quotes()}"
    if _parses(override):
        return override
    if value.startswith("[") and value.endswith("]"):
        paths = [quoted(path.strip()) for path in value[1:-1].split(",")]
        return f"{key}=[{','.join(paths)}]"
    return f"{key}={quoted(value)}"


def quote_versions(override: str) -> str:
    if not re.match(r"\+*versions[.=]", override):
        return override
    return re.sub(r"(?<=[=\[,: ])\d+\.\d+(?=[,\]} ]|$)", r"'\g<0>'", override)


def _parses(override: str) -> bool:
    try:
        OverridesParser.create().parse_override(override)
    except HydraException:
        return False
    return True
