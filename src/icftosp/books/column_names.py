"""Reads a heading as a name from the vocabulary and a unit."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import combinations_with_replacement
from typing import NamedTuple

from icftosp.books.columns import Column, Evidence, Rank
from icftosp.books.sheet import Cell
from icftosp.books.units import Unit, unit_of, words_of
from icftosp.books.vocabulary.headings import (
    ABBREVIATIONS,
    FOR_EACH_UNIT,
    UNIT_ALONE,
    Meaning,
    Vocabulary,
)
from icftosp.books.vocabulary.units import UNIT_SIGNS

MOST_WORDS = 12
_LONGEST_HEADING = 100
_MOST_PASSED_OVER = 3
_LETTER = re.compile(r"[^\W\d]")
# What may follow a name and says nothing of its unit: "(Y/N)" and "(DD/MM/YYYY)".
_YES_OR_NO = r"y(es)?\s*/\s*no?|是/否"
_DATE_FORMAT = r"[ymd]{1,4}([-/.][ymd]{1,4}){1,2}( h+:mm)?"
_HINT = re.compile(rf"\(\s*({_YES_OR_NO}|{_DATE_FORMAT})\s*\)", re.IGNORECASE)
_OUTSIDE_BRACKETS = r"(?![^(]*[)])"
_CHINESE = re.compile(rf"[^\x00-\x7f{UNIT_SIGNS}]+{_OUTSIDE_BRACKETS}")
_ENGLISH = re.compile(rf"[A-Za-z.]+{_OUTSIDE_BRACKETS}")


class _Split(NamedTuple):
    """One way to take some of a heading's words for a name, and the rest for its unit."""

    name: str
    unit: Unit
    padded_sides: int
    unusual_unit: bool


def read_heading(cell: Cell, vocabulary: Vocabulary) -> Column | None:
    """The clearest of its readings."""
    return min(_readings(cell, vocabulary), key=lambda reading: reading.rank, default=None)


def fitted(unit: Unit | None, meaning: Meaning) -> Unit | None:
    """The unit as this meaning takes it, if it does. "Cost (K pcs)" is for each thousand pieces."""
    if unit is None:
        return None
    if unit.counts and "per_pieces" in meaning.units:
        unit = replace(unit, scale=None, per_pieces=unit.scale, counts=False)
    return unit if unit.parts <= set(meaning.units.split()) else None


def _readings(cell: Cell, vocabulary: Vocabulary) -> Iterator[Column]:
    if cell.number is not None or len(cell.text) > _LONGEST_HEADING:
        return
    if not _LETTER.search(cell.text):
        return
    for text, is_partial in _versions(cell.text):
        words = words_of(text)[:MOST_WORDS]
        for meaning, entry in vocabulary.items():
            for split in _splits(words, entry):
                if column := _column(cell, meaning, entry, split, is_partial):
                    yield column


def _versions(heading: str) -> Iterator[tuple[str, bool]]:
    """The heading, then each of its two languages alone, with whether it is such a part."""
    text = _HINT.sub("", unicodedata.normalize("NFKC", heading))
    for short, spelled_out in ABBREVIATIONS.items():
        text = text.replace(short, spelled_out)
    yield text, False
    if re.search("[a-zA-Z]{2}", text) and not text.isascii():
        for language in (_CHINESE, _ENGLISH):
            yield language.sub(" ", text).strip(" /"), True


def _column(
    cell: Cell, meaning: str, entry: Meaning, split: _Split, is_partial: bool
) -> Column | None:
    if meaning == "profit" and split.unit.percent:  # "Profit %" is a share of the price
        meaning = "margin"
        entry = entry._replace(units="percent")
    found = _look_up(split.name, split.unit, entry)
    if not found:
        return None
    tier, unit = found
    rank = Rank(
        Evidence.HEADING,
        padded_sides=split.padded_sides,
        indirect=is_partial or bool(unit.per_lot),
        tier=tier,
        unusual_unit=split.unusual_unit,
    )
    return Column(cell, meaning, rank, unit)


def _splits(words: list[str], meaning: Meaning) -> Iterator[_Split]:
    """A heading runs: padding, unit, padding, name, padding, unit. Any of them may be missing."""
    for start in _starts(words, meaning):
        rest = words[start:]
        for first, last in combinations_with_replacement(range(len(rest) + 1), 2):
            leading = rest[:first]
            unit = _unit_around(leading, rest[last:], meaning)
            if unit is None:
                continue
            is_usual = unit.parts <= {"minutes", "currency"} and set(leading) <= {"unit"}
            middle = rest[first:last]
            for begin in _starts(middle, meaning) if leading else [0]:
                for end in _ends(middle, begin, meaning):
                    padded_before = start > 0 or begin > 0
                    padded_after = end < len(middle)
                    name = "".join(middle[begin:end])
                    yield _Split(name, unit, padded_before + padded_after, not is_usual)


def _unit_around(leading: list[str], trailing: list[str], meaning: Meaning) -> Unit | None:
    if meaning.units:
        return unit_of(leading, trailing)
    # A name alone is all that a text column has, but for the plural in "Tester(s)".
    return Unit() if not leading and trailing in ([], ["s"]) else None


def _starts(words: list[str], meaning: Meaning) -> list[int]:
    """The places before which stands only padding."""
    padding = _padding(meaning.before)
    places = range(len(words) or 1)
    return [place for place in places if padding.fullmatch("".join(words[:place]))]


def _ends(words: list[str], begin: int, meaning: Meaning) -> list[int]:
    """The places past `begin` after which stands only padding, the last first."""
    if not words:
        return [0]
    padding = _padding(meaning.after)
    places = range(len(words), begin, -1)
    return [place for place in places if padding.fullmatch("".join(words[place:]))]


@cache
def _padding(words: str) -> re.Pattern[str]:
    any_word = "|".join(words.split())
    return re.compile(f"({any_word}){{0,{_MOST_PASSED_OVER}}}")


def _look_up(name: str, written: Unit, meaning: Meaning) -> tuple[int, Unit] | None:
    """The name's tier, and the unit with what the name implies."""
    unit = fitted(written, meaning)
    if not unit:
        return None
    if "per_lot" in meaning.units and name.startswith(FOR_EACH_UNIT) and not unit.has_basis:
        unit = replace(unit, each=True)
    past_the_tiers = len(meaning.tiers)
    has_time = unit.minutes or unit.per_minutes or unit.clock
    if has_time and (name or UNIT_ALONE) in meaning.with_unit.split():
        return past_the_tiers, unit
    for implied, names in meaning.implied.items():
        if name in names.split():
            return past_the_tiers, _with_implied(unit, implied)
    for tier, names in enumerate(meaning.tiers):
        if name in names.split():
            return tier, unit
    return None


def _with_implied(unit: Unit, text: str) -> Unit:
    """What is written wins: "Revenue per unit" is not for the whole lot."""
    implied = unit_of(words_of(text))
    assert implied
    per_lot = None if unit.each or unit.per_pieces else implied.per_lot
    return replace(unit, minutes=unit.minutes or implied.minutes, per_lot=per_lot)
