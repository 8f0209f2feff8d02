"""Keeps each order to the testers of its own plant."""

from collections.abc import Mapping, Sequence
from typing import Any

from icftosp.books.columns import Column, option
from icftosp.books.date_columns import UnusedColumnError
from icftosp.books.numbers import is_number
from icftosp.books.sheet import Row
from icftosp.books.units import plain
from icftosp.books.vocabulary.cells import ANY_TESTER, BETWEEN_TESTERS, DASHES
from icftosp.prose import listed

Names = tuple[str, ...] | None
"""None stands for every tester."""


def testers_at(column: Column, rows: Sequence[Row], plants: Mapping[str, str]) -> list[Names]:
    """`plants` are by tester. One with no plant serves them all."""
    cells = [column.of(row) for row in rows]
    named = {cell.text: _plants_in(cell.text) for cell in cells}
    wanted = set[str]().union(*named.values())
    if not column.mapped and any(map(is_number, cells)):
        raise UnusedColumnError(
            f"if it counts the sites tested at once, give {option(column.heading, 'sites')}"
            f"; if it names plants, {option(column.heading, 'plant')}"
        )
    known = set(map(plain, plants.values())) - {""}
    if wanted.isdisjoint(known):
        if len(wanted) > 1 or (wanted and known):
            raise UnusedColumnError(
                f"no tester is listed at {listed(filter(None, named))}, so any may run any order; "
                "give the list of testers such a column too"
            )
        return [None] * len(rows)
    testers = {text: _serving(names, plants) for text, names in named.items()}
    return [testers[cell.text] for cell in cells]


def confine(fields: dict[str, Any], testers: Names) -> None:
    """Narrows an order's testers down to these."""
    if testers is not None:
        allowed = testers if fields["testers"] is None else fields["testers"]
        fields["testers"] = tuple(name for name in allowed if name in testers)


def _plants_in(text: str) -> set[str]:
    text = plain(text)
    if text in ANY_TESTER or not text.strip(f"{DASHES}*"):
        return set()
    parts = text
    for separator in (*BETWEEN_TESTERS, "/"):
        parts = parts.replace(separator, "\n")
    return {text, *map(str.strip, parts.splitlines())}


def _serving(names: set[str], plants: Mapping[str, str]) -> Names:
    if not names:
        return None
    return tuple(tester for tester, plant in plants.items() if not plant or plain(plant) in names)
