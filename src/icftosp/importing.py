"""Finds the class that a config names with `_target_`."""

import importlib
from typing import Any


def import_target(target: str) -> Any:
    # pkgutil.resolve_name would turn a missing solver library into a missing attribute.
    module, _, name = target.rpartition(".")
    return getattr(importlib.import_module(module), name)
