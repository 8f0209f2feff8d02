"""MIPLIB's file of known answers."""

import math
from pathlib import Path
from typing import Literal

from icftosp.errors import InputError
from icftosp.files import read_limited
from icftosp.milp.original import INFINITE
from icftosp.results.record import Reference

_MAX_FILE_MB = 16
_VALUED_TAGS: dict[str, Literal["optimal", "feasible"]] = {"=opt=": "optimal", "=best=": "feasible"}
_NO_OPTIMUM: dict[str, Literal["infeasible", "unbounded"]] = {
    "=inf=": "infeasible",
    "=infeasible=": "infeasible",
    "infeasible": "infeasible",
    "=unbd=": "unbounded",
    "=unbounded=": "unbounded",
    "unbd": "unbounded",
    "unbounded": "unbounded",
}
"""Tags, and words that stand in the place of a value."""
_NOTHING_TO_CHECK = ("=unkn=", "=bestdual=", "=feas=", "=fea=", "unkn", "unknown")
_EXPECTED = "expected a line like `=opt= NAME VALUE`"


def read_solu(path: Path) -> dict[str, Reference]:
    """By the instance's name."""
    text = read_limited(path, _MAX_FILE_MB).decode("utf-8-sig", "replace")
    known = {}
    for number, line in enumerate(text.splitlines(), 1):
        words = line.split()
        if not words or words[0].startswith("#"):
            continue
        try:
            reference = _reference(words, path.name)
        except ValueError as error:
            raise InputError(f"{path}: line {number}: {error}") from None
        if reference:
            known[words[1]] = reference
    return known


def _reference(words: list[str], source: str) -> Reference | None:
    tag = words[0].lower()
    if len(words) < 2 or not tag.startswith("="):
        raise ValueError(_EXPECTED)
    has_value = tag in _VALUED_TAGS and len(words) > 2
    answer = words[2].lower() if has_value else tag
    if answer in _NOTHING_TO_CHECK:
        return None
    if answer in _NO_OPTIMUM:
        return Reference(status=_NO_OPTIMUM[answer], source=source)
    value = _number(answer)
    status = _VALUED_TAGS[tag]
    if abs(value) < INFINITE:
        return Reference(status=status, objective=value, source=source)
    if status == "feasible":  # no solution is known
        return None
    raise ValueError("an infinite optimum could mean either `infeasible` or `unbounded`; say which")


def _number(word: str) -> float:
    try:
        value = float(word)
    except ValueError:
        raise ValueError(_EXPECTED) from None
    if math.isnan(value):
        raise ValueError(_EXPECTED)
    return value
