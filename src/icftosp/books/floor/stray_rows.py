"""Tells the rows of a calendar or of setup rules from what stands among them."""

import re

from icftosp.books.sheet import Row
from icftosp.books.totals import is_total
from icftosp.books.vocabulary.cells import DASHES

_WORD = re.compile(r"[a-zA-Z]{2,}|[^\W\d\x00-\x7f]{2}")
_FEWEST_WORDS_IN_A_FOOTNOTE = 5
"""A range of dates, as "Thu 24 Dec - Sat 26 Dec", has four."""


def is_beside_the_table(row: Row) -> bool:
    """A total, a line of dashes or a footnote. The account of unused cells tells of the last."""
    texts = [cell.text for cell in row.cells.values()]
    if is_total(texts[0], alone=True) or not "".join(texts).strip(DASHES):
        return True
    is_marked = texts[0].lower().startswith(("* ", "note", "注", "※"))
    is_long = len(_WORD.findall(texts[0])) >= _FEWEST_WORDS_IN_A_FOOTNOTE
    return len(texts) == 1 and (is_marked or is_long)
