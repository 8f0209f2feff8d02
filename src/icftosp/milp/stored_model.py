"""Our own file for a model that was built in Python. Unlike MPS, it holds any name as it is."""

import json
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from icftosp.arrays import Floats
from icftosp.milp.original import INFINITE, Draft, Original

SUFFIX = ".model"
FORMAT = 1


def model_text(original: Original) -> bytes:
    """JSON. Equal models give equal bytes, since the file's digest tells whether it has changed."""
    model = original.model
    entries = coo_array(model.matrix)
    content = {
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
    return json.dumps(content, separators=(",", ":")).encode()


def read_stored_model(text: bytes) -> Original:
    """Raises ValueError for a damaged file, or one of a later format."""
    try:
        content = json.loads(text)
        if content["format"] <= FORMAT:
            return _draft(content).finish()
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"a damaged stored model ({error!r})") from None
    raise ValueError(f"format {content['format']} is newer than this icftosp reads ({FORMAT})")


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
    return draft
