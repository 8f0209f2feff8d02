"""The testers that an order's cell allows."""

import re
from collections.abc import Mapping
from fnmatch import fnmatchcase

from icftosp.books.columns import Column
from icftosp.books.headings import Header
from icftosp.books.sheet import Row
from icftosp.books.units import plain
from icftosp.books.vocabulary.cells import ANY_TESTER, BETWEEN_TESTERS, DASHES, NO_TESTER
from icftosp.prose import listed

_SEPARATOR = re.compile("|".join(map(re.escape, BETWEEN_TESTERS)))
_MOST_TESTERS_NAMED = 8


def testers_named(
    header: Header, column: Column, row: Row, platforms: Mapping[str, str]
) -> tuple[str, ...] | None:
    """By name, pattern or platform. None stands for all."""
    text = plain(column.of(row).text)
    if text and text in map(plain, [*platforms, *platforms.values()]):
        patterns = [text]
    elif text in ANY_TESTER or not text.strip(f"{DASHES}*"):
        return None
    else:
        patterns = [part.strip() for part in _SEPARATOR.split(text) if part.strip()]
    allowed: set[str] = set()
    while patterns:
        pattern = patterns.pop()
        # A space or a slash may belong to a name, and parts two only where it does not.
        parts = re.findall(r"[^\s/]+", pattern)
        if found := _matching(pattern, platforms):
            allowed |= found
        elif len(parts) > 1:
            patterns += parts
        elif pattern not in NO_TESTER:
            cause = (
                f"unknown tester in {column.of(row).text!r:.60}; "
                f"the testers are {listed(platforms, _MOST_TESTERS_NAMED)}, "
                "and one that is down can be listed with 0 hours"
            )
            raise header.fault(column, row, cause)
    return tuple(name for name in platforms if name in allowed)


def _matching(pattern: str, platforms: Mapping[str, str]) -> set[str]:
    found = set()
    for name, platform in platforms.items():
        fits_wildcard = "*" in pattern and fnmatchcase(plain(name), pattern)
        if fits_wildcard or pattern in (plain(name), plain(platform)):
            found.add(name)
    return found
