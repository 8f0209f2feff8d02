"""Knows the label of a totals row."""

import re

from icftosp.books.units import plain
from icftosp.books.vocabulary.cells import TOTAL, TOTAL_AS_SUFFIX

_ALONE = re.compile(rf"{TOTAL.pattern} ?:?")
_NAME_BEFORE = rf".*[ :-]|.*(?={TOTAL_AS_SUFFIX.pattern})"
_AMONG_OTHER_WORDS = re.compile(rf"({_NAME_BEFORE})?{TOTAL.pattern}(\W.*)?")


def is_total(text: str, *, alone: bool = False) -> bool:
    """Unless the word must stand `alone`, "QFN48 total" and "Total (3 lots)" count too."""
    pattern = _ALONE if alone else _AMONG_OTHER_WORDS
    return bool(pattern.fullmatch(plain(text)))
