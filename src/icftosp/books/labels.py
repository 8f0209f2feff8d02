"""Headings that hold no rule: labels such as "End customer", and notes."""

import re
from collections.abc import Sequence

from icftosp.books.sheet import Cell
from icftosp.books.units import words_of
from icftosp.books.vocabulary.asides import AROUND_A_LABEL, LABELS, NOTES, ROW_NUMBERS

_LABEL = re.compile("|".join(LABELS.split()))
_NOTE = re.compile("|".join(NOTES))
_WORDS = re.compile(f"({'|'.join([*LABELS.split(), *AROUND_A_LABEL.split(), *NOTES])})*")
_LONGEST = 40


def is_label(heading: Cell) -> bool:
    return heading.text == "#" or bool(_LABEL.search(_known_words(heading)))


def numbers_the_rows(heading: Cell, cells: Sequence[Cell]) -> bool:
    """Whether it is a "Line" of 10, 20, 30. One that repeats may be a line of testers."""
    texts = {cell.text for cell in cells}
    are_serial = len(texts) == len(cells) and all(text.isdecimal() for text in texts)
    return are_serial and "".join(words_of(heading.text)) in ROW_NUMBERS


def is_note(heading: Cell) -> bool:
    return bool(_NOTE.search(_known_words(heading)))


def _known_words(heading: Cell) -> str:
    """Joined; or nothing if any is not known, as "priority" in "Customer priority"."""
    name = "".join(words_of(heading.text))
    return name if len(name) <= _LONGEST and _WORDS.fullmatch(name) else ""
