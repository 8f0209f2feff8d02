"""A column with its meaning and unit, and how sure that reading is."""

import shlex
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from icftosp.books.sheet import Cell, Row, column_letters
from icftosp.books.units import Unit, plain

IGNORE = "ignore"
MOST_VALUES_ADVISED = 30
BLANK = "(blank)"
"""Stands for an empty cell in a list of values."""


class Evidence(IntEnum):
    """What tells a column's meaning, the surest first."""

    OPTION = 0
    LAYOUT = 1
    HEADING = 2
    CELLS = 3


class Pinned(str):
    """A reading that a layout holds, and that the user has not confirmed."""


class Rank(NamedTuple):
    """Of two readings, the lower is the clearer. A field counts only where those above it tie."""

    evidence: Evidence
    padded_sides: int = 0
    """On how many sides of the name words were passed over: 1 for "Open Qty"."""
    indirect: bool = False
    """Whether one language of the heading was left out, or the figure is for a whole lot."""
    tier: int = 0
    """The name's place in `Meaning.tiers`. A name that needs or implies a unit is past the last."""
    unusual_unit: bool = False
    """Whether the unit is more than a time or a currency after the name."""

    def is_direct_name(self, tiers: int) -> bool:
        """Whether the heading is a name from so many first tiers, with at most a unit beside it."""
        return not self.padded_sides and not self.indirect and self.tier < tiers


@dataclass(frozen=True)
class Column:
    heading: Cell
    meaning: str
    rank: Rank
    unit: Unit = field(default_factory=Unit)
    values: tuple[str, ...] = ()
    """Those that the user has listed as meaning yes, or as fit to plan."""

    @property
    def mapped(self) -> bool:
        """Whether `--column` named it."""
        return self.rank.evidence is Evidence.OPTION

    @property
    def chosen(self) -> bool:
        """Whether `--column` or a layout named it."""
        return self.rank.evidence <= Evidence.LAYOUT

    @property
    def is_confirmed(self) -> bool:
        """Whether `--column` named it, and it has a unit."""
        return self.mapped and self.unit != Unit()

    @property
    def reading(self) -> str:
        """As `--column` takes it."""
        detail = ",".join(self.values) or self.unit.spelled()
        if self.meaning == "quantity" and self.unit.each:
            detail = detail.removesuffix("/unit") or "pcs"
        return f"{self.meaning}:{detail}" if detail else self.meaning

    def of(self, row: Row) -> Cell:
        return row.at(self.heading.column)

    def lists(self, text: str) -> bool:
        """Whether the text is one of `values`. One with commas was split at them."""
        listed = set(map(plain, self.values))
        return all(part.strip() in listed for part in plain(text or BLANK).split(","))


def handle(heading: Cell) -> str:
    """What names its column within its table."""
    text = " ".join(heading.text.split())
    return column_letters(heading.column) if heading.by_letter or not text else text


def option(heading: Cell, meaning: str) -> str:
    """The option that gives the column this meaning, ready to paste."""
    name = handle(heading)
    if heading.table and (heading.by_letter or meaning == IGNORE):
        name = f"{heading.table}:{name}"
    return with_value("--column", f"{name}={meaning}")


def with_value(flag: str, value: str) -> str:
    """A value that begins with a dash would be taken for another option."""
    return f"{flag}{'=' if value.startswith('-') else ' '}{shlex.quote(value)}"
