"""The book's own columns, which go with each row of a plan so that nobody must look a lot up."""

from collections.abc import Iterable, Sequence
from datetime import datetime, time

from icftosp.books.number_formats import read_format
from icftosp.books.source_rows import Key, SourceRow, Value

_MOST_IN_BRIEF = 3


class OwnColumns:
    def __init__(self, source: Sequence[SourceRow]) -> None:
        self._rows = {row.order: row for row in source}
        self.every = list(dict.fromkeys(key for row in source for key in row.cells))
        in_brief = {key: brief for row in source for key, brief in row.details.items()}
        self.details = list(in_brief)
        """Those that help the floor to know a lot."""
        self.in_brief = [key for key in in_brief if in_brief[key]][:_MOST_IN_BRIEF]

    def cell(self, order: str, key: Key) -> tuple[Value, str]:
        """Its value and its number format."""
        row = self._rows.get(order)
        return row.cells.get(key, (None, "")) if row else (None, "")

    def value(self, order: str, key: Key) -> str | float | None:
        """As JSON and CSV can hold it."""
        value, _ = self.cell(order, key)
        if isinstance(value, float):
            return int(value) if value.is_integer() else value
        if isinstance(value, datetime):
            return f"{value:%Y-%m-%d}" if value.time() == time.min else f"{value:%Y-%m-%d %H:%M}"
        return None if value is None else str(value)

    def text(self, order: str, key: Key) -> str:
        value, number_format = self.cell(order, key)
        if isinstance(value, float) and read_format(number_format).is_share:
            return f"{100 * value:.6g}%"
        return "" if value is None else str(self.value(order, key))


def headed(keys: Iterable[Key], beside: Iterable[str] = ()) -> dict[str, Key]:
    """By headings that differ from each other and from the plan's own, in any capitals."""
    taken = {heading.casefold() for heading in beside}
    headings = {}
    for key in keys:
        heading = " ".join(key[0].split())
        while heading.casefold() in taken:
            heading += " (book)"
        taken.add(heading.casefold())
        headings[heading] = key
    return headings
