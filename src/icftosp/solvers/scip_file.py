"""Reads the lines of SCIP's parameter files."""

import re

from icftosp.solvers.base import Params, Value
from icftosp.solvers.parameter_lines import LineSettings, number_like

_SETTING = re.compile(r'([^\s=]+)\s*=\s*("[^"]*"|[^\s#]+)(?:\s+fix)?\s*(?:#.*)?')


def read_setting(line: str, defaults: Params) -> LineSettings:
    """SCIP's own reader only warns of an unknown name, and reads 1.5 as 1."""
    if "emphasis:" in line.partition("#")[0]:
        raise ValueError("have SCIP write out the settings of an emphasis, with `set diffsave`")
    setting = _SETTING.fullmatch(line)
    if not setting:
        raise ValueError("expected `name = value`")
    name, text = setting.groups()
    if name not in defaults:
        raise ValueError("SCIP has no such parameter")
    default = defaults[name]
    value = _typed_like(default, text)
    # SCIP writes 15 digits.
    is_default = value == default or (isinstance(default, float) and text == f"{default:.15g}")
    return {name: None if is_default else value}


def _typed_like(default: Value, text: str) -> Value:
    if isinstance(default, str):
        return text.strip('"')
    if not isinstance(default, bool):
        return number_like(default, text)
    if text.upper() not in ("TRUE", "FALSE"):
        raise ValueError("expected TRUE or FALSE")
    return text.upper() == "TRUE"
