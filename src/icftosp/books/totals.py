"""Knows the label of a totals row."""

import re

from icftosp.books.units import plain

_TOTAL = r"(?:(?:grand |sub[ -]?)?totals?|sum|summe|gesamt|[合总小共]计|总和|加总|汇总)"


def is_total(text: str, *, alone: bool = False) -> bool:
    """Unless the word must stand `alone`, "QFN48 total" and "Total (3 lots)" count too."""
    pattern = rf"{_TOTAL} ?:?" if alone else rf"(.*[ :-]|.*(?=[合总小]计))?{_TOTAL}(\W.*)?"
    return bool(re.fullmatch(pattern, plain(text)))
