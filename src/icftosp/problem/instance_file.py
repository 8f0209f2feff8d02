"""The instance JSON file."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from icftosp.errors import InputError, explain
from icftosp.files import digest, read_limited, write_atomic
from icftosp.problem.instance import Instance, Order

FORMAT = 3
_FORMAT_1_KEYS = {"name", "capacity", "initial", "types", "setup", "orders"}
_FORMAT_1_ORDER_KEYS = {"id", "type", "unit_time", "lot_size", "unit_profit"}
_ALL_KEYS = Instance.model_fields.keys() | Order.model_fields.keys()
_LATER_KEYS = _ALL_KEYS - _FORMAT_1_KEYS - _FORMAT_1_ORDER_KEYS
_NEEDS_FORMAT_2 = 'it takes "format": 2'
MAX_FILE_MB = 64


def read_instance(path: Path) -> Instance:
    return read_instance_file(path)[0]


def read_instance_file(path: Path) -> tuple[Instance, set[str]]:
    """The instance, and the keys that were passed over though they have a meaning in format 2."""
    fields = _read_object(path)
    version = fields.pop("format", 1)
    if version in (1, "1"):
        passed_over = _drop_format_1_remarks(fields, path)
    elif version in (2, "2"):
        _refuse_downtime(fields, path)
        passed_over = _drop_remarks(fields)
    elif version in (FORMAT, str(FORMAT)):
        passed_over = _drop_remarks(fields)
    else:
        raise InputError(
            f"{path}: format: {version!r} is not format 1, 2 or {FORMAT}, the ones that this "
            "icftosp reads"
        )
    try:
        instance = Instance.model_validate({"name": path.stem} | fields)
    except ValidationError as error:
        raise InputError(f"{path}: {explain(error)}") from None
    return instance, passed_over & _LATER_KEYS


def _read_object(path: Path) -> dict[str, Any]:
    data = read_limited(path, MAX_FILE_MB)
    try:
        fields = json.loads(data, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}: line {error.lineno}, column {error.colno}: not JSON: {error.msg}"
        ) from None
    except UnicodeDecodeError as error:
        raise InputError(
            f"{path}: byte {error.start}: not UTF-8 or UTF-16 text; save it as UTF-8"
        ) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from None
    if not isinstance(fields, dict):
        raise InputError(
            f"{path}: expected a JSON object with capacity, initial, types, setup and orders"
        )
    return fields


def instance_json(instance: Instance) -> str:
    """With a line for each order, tester and row of setups, in the oldest format that holds it."""
    derived = {"capacity", "initial"} if instance.testers else None
    fields = instance.model_dump(exclude_defaults=True, exclude=derived)
    orders = []
    for order, stated in zip(instance.orders, fields["orders"], strict=True):
        always = {
            "id": order.id,
            "type": order.type,
            "unit_time": order.unit_time,
            "lot_size": order.lot_size,
        }
        orders.append(always | stated)
    fields["orders"] = orders
    has_later_keys = any(part.keys() & _LATER_KEYS for part in (fields, *orders))
    version = 2 if has_later_keys else 1
    if any(tester.downtime for tester in instance.floor):
        version = FORMAT
    lines = []
    for key, value in {"format": version, **fields}.items():
        if key in ("testers", "setup", "orders"):
            rows = ",\n".join(f"    {_compact(row)}" for row in value)
            lines.append(f'  "{key}": [\n{rows}\n  ]')
        else:
            lines.append(f'  "{key}": {_compact(value)}')
    return "{\n" + ",\n".join(lines) + "\n}\n"


def instance_digest(instance: Instance) -> str:
    return digest(instance.model_dump(exclude_defaults=True))


def write_instance(instance: Instance, path: Path) -> None:
    write_atomic(path, instance_json(instance))


def _drop_format_1_remarks(fields: dict[str, Any], path: Path) -> set[str]:
    """Unknown keys are passed over, unless an order lacks `lot_size`: one may be a misspelling."""
    if "testers" in fields and "capacity" not in fields:
        raise InputError(f"{path}: testers: no such key in format 1; {_NEEDS_FORMAT_2}")
    dropped = _drop(fields, fields.keys() - _FORMAT_1_KEYS)
    for index, order in _objects(fields.get("orders")):
        if "lot_size" in order:
            dropped |= _drop(order, order.keys() - _FORMAT_1_ORDER_KEYS)
        elif later := order.keys() & _LATER_KEYS:
            raise InputError(
                f"{path}: orders[{index}].{min(later)}: no such key in format 1; {_NEEDS_FORMAT_2}"
            )
    return dropped


def _refuse_downtime(fields: dict[str, Any], path: Path) -> None:
    for index, tester in _objects(fields.get("testers")):
        if "downtime" in tester:
            raise InputError(
                f'{path}: testers[{index}].downtime: no such key in format 2; it takes "format": 3'
            )


def _drop_remarks(fields: dict[str, Any]) -> set[str]:
    """Most keys of format 2 are optional, so an unmarked unknown one may be a misspelt rule."""
    parts = [fields]
    for key in ("orders", "testers"):
        parts += [part for _, part in _objects(fields.get(key))]
    dropped: set[str] = set()
    for part in parts:
        dropped |= _drop(part, {key for key in part if key.startswith("_")})
    return dropped


def _objects(items: object) -> list[tuple[int, dict[str, Any]]]:
    if not isinstance(items, list):
        return []
    return [(index, item) for index, item in enumerate(items) if isinstance(item, dict)]


def _drop(fields: dict[str, Any], keys: set[str]) -> set[str]:
    """Returns those that said anything."""
    dropped = {key: fields.pop(key) for key in keys}
    return {key for key, value in dropped.items() if value}


def _compact(value: Any) -> str:
    return json.dumps(_whole(value), ensure_ascii=False)


def _whole(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _whole(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_whole(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"the key {repeated!r} appears twice in one object")
    return fields
