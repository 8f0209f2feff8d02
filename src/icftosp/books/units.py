"""The words of a heading, and the unit that some of them spell."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from icftosp.books.vocabulary.characters import SIMPLIFIED
from icftosp.books.vocabulary.units import (
    CENT,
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
    UNIT_SIGNS,
)


def _word_pattern() -> re.Pattern[str]:
    unit_words = {*MINUTES, *CURRENCIES, *SCALES, *PIECES, *LOTS, *SHORTHAND}
    # The general pattern would take these apart, or drop them.
    kept_whole = [word for word in unit_words if not word.isascii() or "$" in word]
    kept_whole.sort(key=len, reverse=True)
    clock = r"[hm]+(?::[ms]+)+"
    general = rf"[a-z]+|\d+|[/%{UNIT_SIGNS}]|[^\W_]"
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
    for word in _WORD.findall(plain(text).replace("per cent", "percent")):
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

    @property
    def has_basis(self) -> bool:
        """Whether it says for how many pieces a figure is."""
        return bool(self.each or self.per_lot or self.per_pieces)

    def spelled(self) -> str:
        """As `--column` takes it."""
        words = [
            _word_for(SCALES, self.scale),
            (self.currency or "").lower(),
            _word_for(MINUTES, self.minutes),
            self.clock or "",
            _word_for(SHARES, self.percent),
        ]
        per = [
            "lot" if self.per_lot else _word_for(SCALES, self.per_pieces) or "unit" * self.each,
            _word_for(MINUTES, self.per_minutes),
        ]
        return "/".join([" ".join(filter(None, words)), *filter(None, per)])

    def pieces(self, lot_size: int) -> float:
        """How many pieces a figure in this unit is for."""
        if self.per_lot:
            return lot_size
        return self.per_pieces or 1


def _word_for(words: Mapping[str, float], value: float | None) -> str:
    return next((word for word, worth in words.items() if worth == value), "")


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
                part = "per_minutes" if after_per else "minutes"
                if found.setdefault(part, MINUTES[word]) != MINUTES[word]:
                    return None
            elif SCALES.get(word) == CENT:
                found["scale"] = CENT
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
                found["counts"] = SCALES.get(previous, 1) > 1 and not after_per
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


def described(meaning: str, unit: Unit) -> str:
    """What a column of figures holds, in words."""
    scale = f", times {unit.scale:,.10g}" if unit.scale else ""
    length = unit.clock or time_name(unit.minutes or 1)
    if meaning == "time":
        return f"{length} {_per(unit)}"
    if meaning in ("setup", "available"):
        return f"{length} per {_period(unit.per_minutes)}" if unit.per_minutes else length
    if meaning in ("release", "due", "deadline"):
        return f"{length} from the start"
    if meaning == "quantity":
        return "thousands of units" if unit.scale == SCALES["k"] else f"units in the lot{scale}"
    if meaning == "rate":
        return f"units per {_period(unit.per_minutes or 60)}{scale}"
    if meaning == "late-cost":
        whose = f"the cost {_per(unit)} and" if unit.each or unit.per_pieces else "the lot's cost"
        return f"{whose} per {_period(unit.per_minutes or 1)} late{scale}"
    return f"{meaning} {_per(unit)}{scale}"


def _per(unit: Unit) -> str:
    if unit.per_lot:
        return "per lot"
    if unit.per_pieces:
        return f"per {unit.per_pieces:,.0f} units"
    return "per unit"


def _period(minutes: float) -> str:
    return time_name(minutes).removesuffix("s")
