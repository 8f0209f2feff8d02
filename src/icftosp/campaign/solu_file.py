"""MIPLIB's file of known answers."""

import math
from pathlib import Path
from typing import Literal

from icftosp.errors import InputError
from icftosp.files import read_limited
from icftosp.results.record import Reference

_TAGS: dict[str, Literal["optimal", "feasible", "infeasible", "unbounded"]] = {
    "=opt=": "optimal", "=best=": "feasible", "=inf=": "infeasible", "=unbd=": "unbounded",
}  # fmt: skip


def read_solu(path: Path) -> dict[str, Reference]:
    """By the instance's name."""
    known = {}
    for number, line in enumerate(
        read_limited(path, 16).decode("utf-8-sig", "replace").splitlines(), 1
    ):
        tag, *words = line.split() or ["#"]
        if tag.startswith("#") or tag in ("=unkn=", "=bestdual=", "=feas="):
            continue
        try:
            status = _TAGS[tag]
            value = float(words[1]) if status in ("optimal", "feasible") else None
            if value is not None and not math.isfinite(value):
                raise ValueError
            known[words[0]] = Reference(status=status, objective=value, source=path.name)
        except (KeyError, IndexError, ValueError):
            raise InputError(
                f"{path}: line {number}: expected a line like `=opt= NAME VALUE`"
            ) from None
    return known
