"""Finds the class that a config names with `_target_`."""

import importlib
from typing import Any

EXACT_TARGET = "icftosp.exact"
SEARCH_TARGET = "icftosp.search"
BRANCH_CUT_TARGET = "icftosp.branch_cut"
LAGRANGIAN_TARGET = "icftosp.lagrangian"
# Configs and the keys of stored runs hold a released target, so it outlives a move of its class.
_MOVED = {
    EXACT_TARGET: "icftosp.methods.exact.method.Exact",
    SEARCH_TARGET: "icftosp.methods.search.method.LocalSearch",
    BRANCH_CUT_TARGET: "icftosp.methods.branch_cut.method.BranchAndCut",
    LAGRANGIAN_TARGET: "icftosp.methods.lagrangian.method.Lagrangian",
}


def import_target(target: str) -> Any:
    # pkgutil.resolve_name would turn a missing solver library into a missing attribute.
    module, _, name = _MOVED.get(target, target).rpartition(".")
    return getattr(importlib.import_module(module), name)
