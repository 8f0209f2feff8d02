"""The instance JSON file."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from icftosp.errors import InputError, explain
from icftosp.files import digest, read_limited, write_atomic
from icftosp.problem.instance import Instance, Order

FORMAT = 1
MAX_FILE_MB = 64


def read_instance(path: Path) -> Instance:
    data = read_limited(path, MAX_FILE_MB)
    try:
        fields = json.loads(data, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}: line {error.lineno}, column {error.colno}: not JSON: {error.msg}") from None
    except UnicodeDecodeError as error:
        raise InputError(f"{path}: byte {error.start}: not UTF-8 or UTF-16 text; save it as UTF-8") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from None
    if not isinstance(fields, dict):
        raise InputError(f"{path}: expected a JSON object with capacity, initial, types, setup and orders")
    if (version := fields.get("format", FORMAT)) not in (FORMAT, str(FORMAT)):
        raise InputError(f"{path}: format: {version!r} is not format {FORMAT}, the one that this icftosp reads")
    try:
        return Instance.model_validate({"name": path.stem} | _without_remarks(fields))
    except ValidationError as error:
        raise InputError(f"{path}: {explain(error)}") from None


def instance_json(instance: Instance) -> str:
    """The file's text, with a line for each order and each row of setups."""
    lines = []
    fields: dict[str, Any] = {"format": FORMAT, **instance.model_dump()}
    for key, value in fields.items():
        if key in ("setup", "orders"):
            rows = ",\n".join(f"    {_compact(row)}" for row in value)
            lines.append(f'  "{key}": [\n{rows}\n  ]')
        else:
            lines.append(f'  "{key}": {_compact(value)}')
    return "{\n" + ",\n".join(lines) + "\n}\n"


def instance_digest(instance: Instance) -> str:
    return digest(instance.model_dump(exclude_defaults=True))


def write_instance(instance: Instance, path: Path) -> None:
    write_atomic(path, instance_json(instance))


def _without_remarks(fields: dict[str, Any]) -> dict[str, Any]:
    """Unknown keys are passed over, except in an order without `lot_size`: there one may be a misspelling."""
    kept = {key: value for key, value in fields.items() if key in Instance.model_fields}
    order_keys = Order.model_fields.keys()
    orders = kept.get("orders")
    for order in orders if isinstance(orders, list) else ():
        if isinstance(order, dict) and "lot_size" in order:
            for remark in order.keys() - order_keys:
                del order[remark]
    return kept


def _compact(value: Any) -> str:
    if isinstance(value, dict):
        value = {key: _whole(item) for key, item in value.items()}
    elif isinstance(value, tuple):
        value = [_whole(item) for item in value]
    return json.dumps(_whole(value), ensure_ascii=False)


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"the key {repeated!r} appears twice in one object")
    return fields
