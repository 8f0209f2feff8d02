"""A book's types under their several spellings, and the setup times between them."""

import re
import unicodedata
from dataclasses import dataclass, field

from icftosp.books.headings import Header
from icftosp.books.sheet import Cell, Sheet
from icftosp.books.units import plain
from icftosp.books.vocabulary.cells import ANY_TYPE
from icftosp.errors import InputError
from icftosp.problem.instance import MAX_NUMBER, MAX_TYPES

FORBIDDEN = MAX_NUMBER
"""A setup that no tester has the time for."""
SetupCell = tuple[str, str, Cell]
"""The keys of the types before and after a changeover, and the cell with its time."""
_ANY = "*"
_WHOLE_WITH_DECIMALS = re.compile(r"^(\d+)[.,]0{1,2}$")


def is_stand_in(key: str) -> bool:
    """Whether a row or column such as "*" or "Default" is meant for all other types."""
    return plain(key) in ANY_TYPE


def type_key(text: str) -> str:
    """The same for a type's spellings: spreadsheets turn 1 into 1.0, and people double spaces."""
    single_spaced = " ".join(unicodedata.normalize("NFKC", text).split())
    return _WHOLE_WITH_DECIMALS.sub(r"\1", single_spaced)


@dataclass
class Setups:
    sheet: Sheet | None = None
    default: float | None = None
    names: dict[str, str] = field(default_factory=dict)
    """Each type's name as first written, by its key."""
    times: dict[tuple[str, str], float | Cell] = field(default_factory=dict)
    """A cell stands where it held no value."""
    header: Header | None = None
    """That of a list; a matrix has none."""
    defaulted: set[tuple[str, str]] = field(default_factory=set)
    _by_folded: dict[str, list[str]] = field(default_factory=dict)

    @property
    def place(self) -> str:
        return self.sheet.place if self.sheet else "--default-setup"

    @property
    def has_default(self) -> bool:
        return self.default is not None or (_ANY, _ANY) in self.times

    def add_type(self, cell: Cell, sheet: Sheet, *, new: bool = False) -> str:
        """Unless the type must be `new`, a known one in other capitals is the same."""
        if not cell.text:
            raise sheet.error(cell, "the type is missing")
        if cell.is_broken:
            raise sheet.error(cell, f"{cell.text} is a formula's error, and no test type")
        known = None if new else self.find(cell.text)
        key = known or type_key(cell.text)
        if key not in self.names:
            self.names[key] = key if key.isdigit() else cell.text
            self._by_folded.setdefault(key.casefold(), []).append(key)
        if len(self.names) > MAX_TYPES:
            raise sheet.error(cell, f"more than the limit of {MAX_TYPES:,} types")
        return key

    def find(self, text: str) -> str | None:
        if text in self.names:
            return text
        key = type_key(text)
        if key in self.names:
            return key
        alike = self._by_folded.get(key.casefold(), [])
        return alike[0] if len(alike) == 1 else None

    def mark_stand_ins(self) -> None:
        stand_ins = dict.fromkeys(filter(is_stand_in, self.names), _ANY)
        if not stand_ins:
            return
        for (source, target), time in list(self.times.items()):
            pair = (stand_ins.get(source, source), stand_ins.get(target, target))
            self.times.setdefault(pair, time)

    def lacks(self, cell: Cell) -> str:
        return (
            f"unknown type {cell.text!r}: {self.place} has no setups for it; "
            "add them, or give --default-setup"
        )

    def time(self, source: str, target: str, *, needed: bool) -> float:
        time = self.times.get((source, target))
        if isinstance(time, float):
            return time
        if source == target or not needed:
            return 0.0
        # A type may really be called Default or Other, so a stand-in only fills what is missing.
        stand_ins = ((source, _ANY), (_ANY, target), (_ANY, _ANY))
        for fallback in (*map(self.times.get, stand_ins), self.default):
            if isinstance(fallback, float):
                self.defaulted.add((source, target))
                return fallback
        cause = (
            f"the setup from {self.names[source]!r} to {self.names[target]!r} is missing; "
            "fill it in, or give --default-setup MINUTES or --default-setup forbidden"
        )
        if time and self.sheet:
            raise self.sheet.error(time, cause)
        raise InputError(f"{self.place}: {cause}")
