"""Keeps a path whole in an override: Hydra's grammar has no place for most characters that a path may hold."""

from contextlib import suppress
from pathlib import Path

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Quote, QuotedString, ValueType
from hydra.errors import HydraException

FOLDER_KEYS = ("out", "hydra.run.dir", "hydra.sweep.dir")
_PATH_KEYS = (*FOLDER_KEYS, "instances.paths", "instances.solu")


def escaped(path: str | Path) -> str:
    """As a config value that is no interpolation."""
    return str(path).replace("${", "\\${")


def quoted(path: str | Path) -> str:
    return QuotedString(escaped(path), Quote.single).with_quotes()


def quote_paths(override: str, multirun: bool) -> str:
    key, _, value = override.partition("=")
    if key not in _PATH_KEYS or not value or value[0] in "'\"":
        return override
    parsed = _parsed(override)
    if key == "out":
        if not multirun:
            return f"out={quoted(value)}"
        if parsed and parsed.value_type in (ValueType.CHOICE_SWEEP, ValueType.RANGE_SWEEP):
            return override
        return f"out={','.join(map(quoted, value.split(',')))}"
    if key in FOLDER_KEYS:  # Hydra's own, where ${now:...} is the custom
        return f"{key}={QuotedString(value, Quote.single).with_quotes()}"
    if parsed:
        return override
    if value.startswith("[") and value.endswith("]"):
        return f"{key}=[{','.join(quoted(path.strip()) for path in value[1:-1].split(','))}]"
    return f"{key}={quoted(value)}"


def out_override(folder: Path) -> str:
    """What to type for this one folder, in a multirun too."""
    is_plain = quote_paths(f"out={folder}", multirun=True) == f"out={quoted(folder)}"
    return f"out={folder if is_plain else quoted(folder)}"


def _parsed(override: str) -> Override | None:
    with suppress(HydraException):
        return OverridesParser.create().parse_override(override)
    return None
