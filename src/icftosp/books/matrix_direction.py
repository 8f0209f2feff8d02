"""Whether a text says that a matrix runs from its rows or from its columns."""

import re

from icftosp.books.units import plain
from icftosp.books.vocabulary.asides import ACROSS, AFTER, BEFORE, DOWN

_MOST_WORDS = 16
_WORD = re.compile(
    rf"(?P<down>{DOWN.pattern_within_text})|(?P<across>{ACROSS.pattern_within_text})"
    rf"|(?P<before>{BEFORE.pattern_within_text})|(?P<after>{AFTER.pattern_within_text})"
)


def says_transposed(text: str) -> bool | None:
    """True for "Columns: from, rows: to". None unless it names each side and each role once."""
    kinds = [found.lastgroup for found in _WORD.finditer(plain(text))]
    sides = [kind for kind in kinds if kind in ("down", "across")]
    roles = [kind for kind in kinds if kind in ("before", "after")]
    is_clear = sorted(sides) == ["across", "down"] and sorted(roles) == ["after", "before"]
    if not is_clear or len(text.split()) > _MOST_WORDS:
        return None
    return (sides[0] == "across") == (roles[0] == "before")
