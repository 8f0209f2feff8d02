"""Statements of a unit outside the headings, such as "Lot sizes are in thousands"."""

import re
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from icftosp.books.column_names import fitted, read_heading
from icftosp.books.columns import Column
from icftosp.books.sheet import Cell
from icftosp.books.units import Unit, plain, unit_of, words_of
from icftosp.books.vocabulary.asides import ANY_FIGURE, GLUE, MONEY, UNIT_LABEL
from icftosp.books.vocabulary.headings import ORDERS, SETUPS, TESTERS
from icftosp.books.vocabulary.units import VAGUE_CURRENCIES

_MONEY = frozenset(["profit", "price", "cost", "late-cost"])
_TIMES = frozenset(["time", "setup", "available"])
_FOR_A_LOT = frozenset(["time", "profit", "price", "cost"])
_OTHERS = frozenset(["quantity", "rate", "retest", "release", "due", "deadline"])
_MEANINGS = {**ORDERS, **SETUPS, **TESTERS}
FIGURES = _MONEY | _TIMES | _OTHERS
"""The meanings that have a unit."""

_MOST_WORDS = 16
_BREAKS = (
    re.compile(r"[;|\n。—–]|\.\s|\s-\s"),
    re.compile(r"(?=[(\[])|(?<=[)\]])"),
    re.compile(r","),
    re.compile(r"\band\b"),
)
"""Where a text is cut into ever smaller clauses, until one is a statement."""
_AND = re.compile(r"[,、&及和与]")
_LABEL = re.compile(rf"(?<![a-z] ){UNIT_LABEL.pattern}\s*[:=]|为单位|计$")
_MARKS_A_UNIT = re.compile(r"\b(in|per)\b|[(\[:=/以为每]")
_FOR_EACH = re.compile(r"\b(for|of) (each|a|one|the)\b")
_ASPECTS = (("minutes", "clock"), ("scale",), ("per_lot", "per_pieces", "each"), ("per_minutes",))
"""The parts of a unit that are said together."""


class Statement(NamedTuple):
    meanings: frozenset[str]
    unit: Unit
    is_sweeping: bool = False
    """Whether it says "all", and so may reach beyond its sheet."""


class Reading(NamedTuple):
    statements: tuple[Statement, ...]
    rest: tuple[str, ...]
    """The clauses that are no statement, as `plain` makes them."""


@lru_cache(maxsize=4096)
def read_statements(text: str, depth: int = 0) -> Reading:
    text = plain(text).strip(" .,:*")
    if not words_of(text):
        return Reading((), ())
    if statement := _statement(text):
        return Reading((statement,), ())
    if depth == len(_BREAKS):
        return Reading((), (text,))
    parts = [read_statements(part, depth + 1) for part in _BREAKS[depth].split(text)]
    statements = tuple(statement for part in parts for statement in part.statements)
    if depth and not statements:
        return Reading((), (text,))
    return Reading(statements, tuple(clause for part in parts for clause in part.rest))


def bare_unit(text: str) -> Unit | None:
    """That of a text which says nothing else."""
    unit = unit_of(_words(plain(text)))
    return unit if unit != Unit() else None


def _words(text: str) -> list[str]:
    text = _FOR_EACH.sub("per", _LABEL.sub(" ", text)).replace("thousands of", "thousand")
    return words_of(GLUE.remove_from(_AND.sub(" and ", text.replace("1,000", "1000"))))


def _statement(text: str) -> Statement | None:
    """Every word must belong to the subject or to the unit."""
    words = _words(text)
    if len(words) > _MOST_WORDS or not _MARKS_A_UNIT.search(_FOR_EACH.sub("per", text)):
        return None
    for split in range(len(words)):
        unit = unit_of(words[split:])
        if not unit or unit == Unit():
            continue
        subjects = [name.split() for name in " ".join(words[:split]).split("and") if name.strip()]
        meanings = [_meanings_of(subject, unit) for subject in subjects]
        if not subjects and _stands_alone(words, unit):
            meanings = [_meanings_by_unit(unit)]
        if meanings and all(meanings):
            return Statement(frozenset().union(*meanings), unit, bool(re.search(r"\ball\b", text)))
    return None


def _stands_alone(words: list[str], unit: Unit) -> bool:
    """The S of "Line (S)" and the word of "Orders (total)" are no units."""
    is_a_letter = len(words) == 1 and len(words[0]) == 1 and words[0].isascii() and words[0] != "$"
    return not is_a_letter and (not unit.per_lot or "/" in words)


def _meanings_of(subject: list[str], unit: Unit) -> frozenset[str]:
    name = " ".join(re.sub(r"(?<=\w\w)s$", "", re.sub("ies$", "y", word)) for word in subject)
    joined = name.replace(" ", "")
    if joined in MONEY:
        return _MONEY
    if joined in ANY_FIGURE:
        return _meanings_by_unit(unit)
    if not name.isascii() and re.search("[a-z]", name):  # one of its languages would be dropped
        return frozenset()
    found = (
        (meaning, read_heading(Cell(0, 0, spelling), {meaning: _MEANINGS[meaning]}))
        for meaning in FIGURES
        for spelling in (name, " ".join(subject))
    )
    # "Total time in hours" says more than its unit does.
    return frozenset(
        meaning
        for meaning, column in found
        if column and (not column.unit.parts or _is_revenue(column, unit))
    )


def _is_revenue(column: Column, unit: Unit) -> bool:
    return column.meaning == "price" and column.unit.parts == {"per_lot"} and not unit.each


def _meanings_by_unit(unit: Unit) -> frozenset[str]:
    if unit.currency:
        return _MONEY
    if unit.minutes or unit.clock:
        return _TIMES
    if unit.scale:
        return frozenset(["quantity"] if unit.counts else [])
    return _FOR_A_LOT if unit.has_basis else frozenset()


def suited(unit: Unit, meaning: str) -> Unit | None:
    """The unit as a column of this meaning takes it. A quantity is always that of a lot."""
    if meaning == "quantity":
        unit = replace(unit, per_lot=None)
    return fitted(unit, _MEANINGS[meaning]) if meaning in FIGURES else None


def completed(column: Column, unit: Unit) -> Column:
    """With those parts of a suited unit of which the column says nothing itself."""
    own = column.unit
    if column.meaning == "quantity" and own.each:
        return column
    for aspect in (*_ASPECTS, ("currency",), ("percent",)):
        if not any(getattr(own, part) for part in aspect):
            own = replace(own, **{part: getattr(unit, part) for part in aspect})
    return replace(column, unit=own)


def agrees(column: Column, unit: Unit) -> bool:
    """Whether the column was read as a suited unit says."""
    own = column.unit
    if column.meaning == "quantity":
        return unit.scale == own.scale or not (unit.scale or unit.each)
    currencies = {unit.currency, own.currency} - {None, *VAGUE_CURRENCIES}
    usual_period = 60 if column.meaning == "rate" else None
    return (
        unit.minutes in (None, own.minutes or 1)
        and unit.clock in (None, own.clock or "h:mm")
        and unit.scale in (None, own.scale)
        and unit.percent in (None, own.percent)
        and unit.per_minutes in (None, own.per_minutes or usual_period)
        and (not unit.has_basis or (unit.per_lot, unit.per_pieces) == (own.per_lot, own.per_pieces))
        and len(currencies) <= 1
    )
