"""The words of a heading, and the unit that some of them spell."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from icftosp.books.vocabulary.characters import SIMPLIFIED
from icftosp.books.vocabulary.units import (
    CLOCKS,
    CURRENCIES,
    FILLERS,
    LOTS,
    LOTS_AFTER_PER,
    MINUTES,
    PIECES,
    SCALES,
    SHARES,
    SHORTHAND,
    TIME_NAMES,
    TIMES_IN_A_TITLE,
)


def _word_pattern() -> re.Pattern[str]:
    unit_words = {*MINUTES, *CURRENCIES, *SCALES, *PIECES, *LOTS, *SHORTHAND}
    # The general pattern would take these apart, or drop them.
    kept_whole = [word for word in unit_words if not word.isascii() or "$" in word]
    kept_whole.sort(key=len, reverse=True)
    clock = r"[hm]+(?::[ms]+)+"
    general = r"[a-z]+|\d+|[/%]|[^\W_]"
    return re.compile("|".join([*map(re.escape, kept_whole), clock, general]))


_WORD = _word_pattern()
_CAMEL_CASE_JOINT = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_UNIT_IN_A_TITLE = re.compile(
    r"[(\[]\s*(?P<bracketed>\w+)\s*[)\]]"
    rf"|\b(?P<anywhere>{TIMES_IN_A_TITLE.pattern})\b"
    r"|(?:[:/]|\bin )\s*(?P<last>\w+)\.?$"
)


def plain(text: str) -> str:
    """In the form that the vocabulary has."""
    return unicodedata.normalize("NFKC", text).casefold().translate(SIMPLIFIED)


def words_of(heading: str) -> list[str]:
    """Without punctuation. Each Chinese character is a word, unless it is part of a unit."""
    text = _CAMEL_CASE_JOINT.sub(" ", heading)
    text = text.replace("1,000", "1000").replace("000s", "000")
    words: list[str] = []
    for word in _WORD.findall(plain(text)):
        words += SHORTHAND.get(word, word).split()
    return words


@dataclass(frozen=True)
class Unit:
    minutes: float | None = None
    clock: str | None = None
    per_minutes: float | None = None
    scale: float | None = None
    per_pieces: float | None = None
    per_lot: bool | None = None
    percent: float | None = None
    """What the figure is divided by to give a share."""
    currency: str | None = None
    each: bool = False
    """Whether it names a piece, which suits any column."""
    counts: bool = False
    """Whether the scale is one of pieces, as in "K pcs", and not of money."""

    @property
    def parts(self) -> set[str]:
        given = {name for name, value in vars(self).items() if value is not None}
        return given - {"each", "counts"}

    def pieces(self, lot_size: int) -> float:
        """How many pieces a figure in this unit is for."""
        if self.per_lot:
            return lot_size
        return self.per_pieces or 1


def unit_of(*phrases: Sequence[str]) -> Unit | None:
    """None unless every word belongs to a unit.

    A slash or "per" holds up to the next time, piece or lot.
    """
    found: dict[str, Any] = {}
    for phrase in phrases:
        after_per = False
        for previous, word in pairwise(["", *phrase]):
            if word == "/":
                after_per = True
            if word in MINUTES:
                found["per_minutes" if after_per else "minutes"] = MINUTES[word]
            elif word in SCALES:
                found["per_pieces" if after_per else "scale"] = SCALES[word]
            elif word in LOTS or (after_per and word in LOTS_AFTER_PER):
                found["per_lot"] = True
            elif word in CLOCKS:
                found["clock"] = CLOCKS[word]
            elif word in CURRENCIES:
                found["currency"] = CURRENCIES[word]
            elif word in SHARES:
                found["percent"] = SHARES[word]
            elif word in PIECES:
                found["each"] = True
                found["counts"] = previous in SCALES and not after_per
            elif word not in FILLERS:
                return None
            if word in MINUTES or word in PIECES or word in LOTS:
                after_per = False
    return Unit(**found)


def caption_minutes(text: str) -> float | None:
    """The unit of time that a title gives, as in "Setups (h)" or "Changeovers in hours"."""
    text = plain(text)
    found = _UNIT_IN_A_TITLE.search(text)
    if not found:
        return None
    if found["anywhere"] and re.search(r"\d\s*$", text[: found.start()]):
        return None  # "40 hours" is an amount, and no unit
    return MINUTES.get(found["bracketed"] or found["anywhere"] or found["last"])


def time_name(minutes: float) -> str:
    return TIME_NAMES[minutes]
