"""A column with its meaning and unit, and how sure that reading is."""

import shlex
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from icftosp.books.sheet import Cell, Row, column_letters
from icftosp.books.units import Unit, plain

IGNORE = "ignore"
MOST_VALUES_ADVISED = 8


class Evidence(IntEnum):
    """What tells a column's meaning, the surest first."""

    OPTION = 0
    HEADING = 1
    CELLS = 2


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

    def of(self, row: Row) -> Cell:
        return row.at(self.heading.column)

    def lists(self, text: str) -> bool:
        """Whether the text is one of `values`."""
        return plain(text) in map(plain, self.values)


def option(heading: Cell, meaning: str) -> str:
    """The option that gives the column this meaning, ready to paste."""
    name = " ".join(heading.text.split()) or column_letters(heading.column)
    return f"--column {shlex.quote(f'{name}={meaning}')}"
