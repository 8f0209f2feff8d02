"""A book's types under their several spellings, and the setup times between them."""

import re
import unicodedata
from dataclasses import dataclass, field

from icftosp.books.headings import Header
from icftosp.books.sheet import Cell, Sheet
from icftosp.books.units import plain
from icftosp.errors import InputError
from icftosp.problem.instance import MAX_NUMBER, MAX_TYPES

FORBIDDEN = MAX_NUMBER
"""A setup that no tester has the time for."""
IDLE = re.compile(r"[-–—]|idle|none|empty|free|start|initial|闲置|空闲|空机|待机|初始|无")
_ANY = "*"
_ANY_TYPE = re.compile(r"\*|any|all|default|others?|其他|任意|全部|预设|默认")


def is_stand_in(key: str) -> bool:
    """Whether a row or column such as "*" or "Default" is meant for all other types."""
    return bool(_ANY_TYPE.fullmatch(plain(key)))


def type_key(text: str) -> str:
    """What makes two spellings one type: spreadsheets turn 1 into 1.0, and people double spaces."""
    return re.sub(
        r"^(\d+)[.,]0{1,2}$", r"\1", " ".join(unicodedata.normalize("NFKC", text).split())
    )


@dataclass
class Setups:
    sheet: Sheet | None = None
    default: float | None = None
    names: dict[str, str] = field(default_factory=dict)
    """Each type's name as first written, by its key."""
    times: dict[tuple[str, str], float | Cell] = field(default_factory=dict)
    """A cell stands where it held no value."""
    header: Header | None = None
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
        key = (not new and self.find(cell.text)) or type_key(cell.text)
        if key not in self.names:
            self.names[key] = key if key.isdigit() else cell.text
            self._by_folded.setdefault(key.casefold(), []).append(key)
        if len(self.names) > MAX_TYPES:
            raise sheet.error(cell, f"more than the limit of {MAX_TYPES:,} types")
        return key

    def find(self, text: str) -> str | None:
        if text in self.names:
            return text
        if (key := type_key(text)) in self.names:
            return key
        alike = self._by_folded.get(key.casefold(), [])
        return alike[0] if len(alike) == 1 else None

    def mark_stand_ins(self) -> None:
        stand_ins = dict.fromkeys(filter(is_stand_in, self.names), _ANY)
        for (a, b), time in list(self.times.items()) if stand_ins else ():
            self.times.setdefault((stand_ins.get(a, a), stand_ins.get(b, b)), time)

    def lacks(self, cell: Cell) -> str:
        return f"unknown type {cell.text!r}: {self.place} has no setups for it; add them, or give --default-setup"

    def time(self, source: str, target: str, *, needed: bool) -> float:
        time = self.times.get((source, target))
        if isinstance(time, float):
            return time
        if source == target or not needed:
            return 0.0
        # A type may really be called Default or Other, so a stand-in is told only where a setup is missing.
        for fallback in (
            *map(self.times.get, ((source, _ANY), (_ANY, target), (_ANY, _ANY))),
            self.default,
        ):
            if isinstance(fallback, float):
                self.defaulted.add((source, target))
                return fallback
        cause = (
            f"the setup from {self.names[source]!r} to {self.names[target]!r} is missing; "
            "fill it in, or give --default-setup MINUTES or --default-setup forbidden"
        )
        raise (
            self.sheet.error(time, cause)
            if time and self.sheet
            else InputError(f"{self.place}: {cause}")
        )
