"""Tells the rows of a calendar or of setup rules from what stands among them."""

import re

from icftosp.books.headings import Header
from icftosp.books.sheet import Row
from icftosp.books.totals import is_total
from icftosp.books.vocabulary.cells import DASHES

_WORD = re.compile(r"[a-zA-Z]{2,}|[^\W\d\x00-\x7f]{2}")
_FOOTNOTE_MARKS = ("* ", "note", "注", "※")
_FEWEST_WORDS_IN_A_REMARK = 5
"""A holiday may stand alone in its row, and "Thu 24 Dec - Sat 26 Dec" has four."""


def rows_and_remarks(header: Header) -> tuple[list[Row], list[Row]]:
    """Totals and lines of dashes are neither."""
    rows = []
    remarks = []
    for row in header.rows():
        texts = [cell.text for cell in row.cells.values()]
        if len(texts) == 1 and _is_remark(texts[0]):
            remarks.append(row)
        elif "".join(texts).strip(DASHES) and not is_total(texts[0], alone=True):
            rows.append(row)
    return rows, remarks


def _is_remark(text: str) -> bool:
    is_long = len(_WORD.findall(text)) >= _FEWEST_WORDS_IN_A_REMARK
    return is_long or text.lower().startswith(_FOOTNOTE_MARKS)
