"""What the adapters and their callers share about starts."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from icftosp.milp.model import Model


def with_zeros(model: "Model", values: Mapping[str, float]) -> dict[str, float]:
    """A full start, from values that leave out the integer columns that are 0."""
    integers = (name.decode() for name in model.column_names[model.integer])
    return dict.fromkeys(integers, 0.0) | {name: float(value) for name, value in values.items()}


def logged_verdict(log: str, *, accepted: str, rejected: str) -> bool | None:
    """By two patterns. A solver may fail on a start at first, and accept it on a later try."""
    if re.search(accepted, log):
        return True
    return False if re.search(rejected, log) else None
