"""Gives a book to `icftosp solve`, and judges the figures that it read against the truth."""

import io
import json
import math
import re
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from bench.figures.readings.books import Book
from bench.figures.readings.layout import Layout
from bench.figures.readings.truth import Figures, Order
from bench.figures.readings.writing import write_book
from icftosp.cli.main import BAD_INPUT, main

RIGHT = "right"
WARNED = "warned about"
REFUSED = "refused"
SILENT = "silently wrong"
CRASHED = "crashed"
OUTCOMES = RIGHT, WARNED, REFUSED, SILENT, CRASHED
_TOLERANCE = 5e-4
"""Relative. It lets a day end at 23:59, and a retest be of whole units."""
_REMEDIES = {
    "minutes": "=(time|rate):",
    "profit": "=(profit|price|cost):",
    "a setup": "--setup-unit",
    "a capacity": "=available:",
}
"""By figure, the option that a warning may name in the place of the trap."""


@dataclass(frozen=True)
class Reading:
    outcome: str
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read(book: Book, folder: Path) -> Reading:
    layout = Layout(book)
    saved = folder / "read.json"
    arguments = write_book(book, layout, folder)
    printed = io.StringIO()
    errors = io.StringIO()
    try:
        with redirect_stdout(printed), redirect_stderr(errors):
            code = main(["solve", *arguments, "--json", "--save-instance", str(saved)])
    except Exception as error:
        return Reading(CRASHED, [repr(error)])
    # The folder is named after the trap, so it must not pass for a mention of it.
    place = f"{folder}/"
    if code == BAD_INPUT:
        return Reading(REFUSED, [errors.getvalue().strip().replace(place, "")])
    plan = json.loads(printed.getvalue().replace(place, ""))
    warnings = plan["warnings"]
    faults = _differences(layout.truth, _figures(json.loads(saved.read_text("utf-8"))))
    if book.says and not _mentions(book.says, warnings + plan.get("notes", [])):
        faults["says"] = f"nothing says {book.says}"
    if not faults:
        return Reading(RIGHT, warnings=warnings)
    names_remedies = all(
        figure in _REMEDIES and _mentions(_REMEDIES[figure], warnings) for figure in faults
    )
    is_warned = names_remedies or _mentions(_cue(book, layout), warnings)
    return Reading(WARNED if is_warned else SILENT, list(faults.values()), warnings)


def _cue(book: Book, layout: Layout) -> str:
    """The book's own cue or an odd lot's name. Without a cue, any heading over figures will do."""
    if book.cue:
        return "|".join([book.cue, *layout.odd_orders])
    return "|".join(re.escape(" ".join(heading.split())) for heading in layout.figure_headings)


def _mentions(pattern: str, texts: list[str]) -> bool:
    return any(re.search(pattern, text, re.IGNORECASE) for text in texts)


def _figures(instance: dict[str, Any]) -> Figures:
    """From an instance file, as docs/formats.md describes it."""
    types = instance["types"]
    return Figures(
        orders=[_order(order) for order in instance["orders"]],
        setups={
            (a, b): time
            for a, row in zip(types, instance["setup"], strict=True)
            for b, time in zip(types, row, strict=True)
        },
        testers=[(one["capacity"], one["initial"]) for one in instance.get("testers", [instance])],
    )


def _order(order: dict[str, Any]) -> Order:
    units = order.get("lot_size", 1)
    rules = "release", "deadline", "late_cost", "required"
    return Order(
        type=order["type"],
        minutes=order["unit_time"] * units,
        profit=order["unit_profit"] * units,
        due=order.get("due") if order.get("late_cost") else None,
        testers=tuple(order.get("testers", ())),
        **{rule: order[rule] for rule in rules if rule in order},
    )


def _differences(true: Figures, found: Figures) -> dict[str, str]:
    """The first difference in each figure. Orders are paired by their place in the book."""
    pairs = [("the number of orders", len(true.orders), len(found.orders))]
    if len(true.orders) == len(found.orders):
        for ours, theirs in zip(true.orders, found.orders, strict=True):
            pairs += [(name, value, getattr(theirs, name)) for name, value in asdict(ours).items()]
    pairs += [("a setup", time, found.setups.get(pair)) for pair, time in true.setups.items()]
    pairs.append(("the number of testers", len(true.testers), len(found.testers)))
    for ours, theirs in zip(true.testers, found.testers, strict=False):
        pairs += zip(("a capacity", "a current type"), ours, theirs, strict=True)
    faults: dict[str, str] = {}
    for name, expected, actual in pairs:
        if not _same(expected, actual):
            faults.setdefault(name, f"{name} is {_shown(actual)}, not {_shown(expected)}")
    return faults


def _same(expected: Any, actual: Any) -> bool:
    if isinstance(expected, int | float) and isinstance(actual, int | float):
        return math.isclose(expected, actual, rel_tol=_TOLERANCE)
    return expected == actual


def _shown(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)
