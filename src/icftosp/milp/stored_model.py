"""Our own file for a model that was built in Python. Unlike MPS, it holds any name as it is."""

import json
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from icftosp.arrays import Floats
from icftosp.milp.logic import enforcing
from icftosp.milp.model import Model
from icftosp.milp.original import INFINITE, Draft, Original
from icftosp.milp.stated_logic import StatedIndicator, StatedSet

SUFFIX = ".model"
FORMAT = 1


def model_text(original: Original) -> bytes:
    """JSON. Equal models give equal bytes, since the file's digest tells whether it has changed."""
    model = enforcing(original.model, original.model.indicators)
    entries = coo_array(model.matrix)
    content: dict[str, Any] = {
        "format": FORMAT,
        "sense": "max" if model.maximize else "min",
        "constant": original.constant,
        "notes": original.notes,
        "columns": {
            "name": [name.decode() for name in model.column_names],
            "cost": model.objective.tolist(),
            "lower": _finite(model.lower),
            "upper": _finite(model.upper),
            "integer": model.integer.astype(int).tolist(),
            "semi": original.semi.astype(int).tolist(),
        },
        "rows": {
            "name": [name.decode() for name in model.row_names],
            "lower": _finite(model.row_lower),
            "upper": _finite(model.row_upper),
        },
        "entries": {
            "row": entries.row.tolist(),
            "column": entries.col.tolist(),
            "value": entries.data.tolist(),
        },
    }
    if model.has_logic:
        content |= _logic(model)
    return json.dumps(content, separators=(",", ":")).encode()


def read_stored_model(text: bytes) -> Original:
    """Raises ValueError for a damaged file, or one of a later format."""
    try:
        content = json.loads(text)
        if content["format"] <= FORMAT:
            return _draft(content).finish()
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise ValueError(f"a damaged stored model ({error!r})") from None
    raise ValueError(f"format {content['format']} is newer than this icftosp reads ({FORMAT})")


def _logic(model: Model) -> dict[str, Any]:
    sets = model.sets
    indicators = model.indicators
    return {
        "sets": {"name": [name.decode() for name in sets.names], "type": sets.kinds.tolist()},
        "members": {
            "set": sets.owners.tolist(),
            "column": sets.columns.tolist(),
            "weight": sets.weights.tolist(),
        },
        "indicators": {
            "row": indicators.rows.tolist(),
            "column": indicators.switches.tolist(),
            "value": indicators.values.tolist(),
        },
    }


def _finite(values: Floats) -> list[float]:
    """JSON has no infinity, and a number this large reads back as one."""
    numbers: list[float] = np.clip(values, -INFINITE, INFINITE).tolist()
    return numbers


def _draft(content: dict[str, Any]) -> Draft:
    draft = Draft()
    draft.sense = content["sense"]
    draft.constant = float(content["constant"])
    draft.notes = content["notes"]
    columns = content["columns"]
    draft.add_columns([name.encode() for name in columns["name"]])
    for field in ("cost", "lower", "upper", "integer", "semi"):
        np.asarray(getattr(draft, field))[:] = columns[field]
    rows = content["rows"]
    draft.add_rows([name.encode() for name in rows["name"]], rows["lower"], rows["upper"])
    entries = content["entries"]
    draft.add_entries(entries["row"], entries["column"], entries["value"])
    if "sets" in content:
        _add_logic(draft, content)
    return draft


def _add_logic(draft: Draft, content: dict[str, Any]) -> None:
    def lines(table: str, *fields: str) -> list[Any]:
        return list(zip(*(content[table][field] for field in fields), strict=True))

    draft.sets = [StatedSet(name.encode(), kind) for name, kind in lines("sets", "name", "type")]
    for owner, column, weight in lines("members", "set", "column", "weight"):
        if not 0 <= column < len(draft.columns):
            raise IndexError(column)
        draft.sets[owner].members.append((column, weight))
    stated = lines("indicators", "row", "column", "value")
    draft.indicators = [StatedIndicator(*indicator) for indicator in stated]
