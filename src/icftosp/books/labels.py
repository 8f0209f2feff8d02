"""Headings that hold no rule: labels such as "End customer", and notes."""

import re

from icftosp.books.sheet import Cell
from icftosp.books.units import words_of
from icftosp.books.vocabulary.asides import AROUND_A_LABEL, LABELS, NOTES

_LABEL = re.compile("|".join(LABELS.split()))
_NOTE = re.compile("|".join(NOTES))
_WORDS = re.compile(f"({'|'.join([*LABELS.split(), *AROUND_A_LABEL.split(), *NOTES])})*")
_LONGEST = 40


def is_label(heading: Cell) -> bool:
    return heading.text == "#" or bool(_LABEL.search(_known_words(heading)))


def is_note(heading: Cell) -> bool:
    return bool(_NOTE.search(_known_words(heading)))


def _known_words(heading: Cell) -> str:
    """Joined; or nothing if any is not known, as "priority" in "Customer priority"."""
    name = "".join(words_of(heading.text))
    return name if len(name) <= _LONGEST and _WORDS.fullmatch(name) else ""
