"""Reads the special ordered sets of an MPS file, which each writer spells in its own way."""

import re

from icftosp.milp.mps_numbers import number_in
from icftosp.milp.original import Draft
from icftosp.milp.quoting import quoted
from icftosp.milp.stated_logic import StatedSet

_KIND = re.compile(rb"[Ss](\d)")
_FILLER = b"SOS"
"""lp_solve starts every line with it, after the type if there is one."""


class SetReader:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._open: StatedSet | None = None
        self._heading_indent = 0
        self._first_marked: int | None = None

    def read(self, words: list[bytes], indent: int, line: int) -> None:
        """A line of the section SOS, or of Xpress's SETS."""
        kind = _KIND.fullmatch(words[0])
        if kind and not self._is_member_in_spite_of_name(words, indent):
            self._start(int(kind[1]), words[1:], line)
            self._heading_indent = indent
        elif self._open is None:
            raise ValueError(f"expected S1 or S2 to open a set, found {quoted(words[0])}")
        else:
            self._add_members(self._open, words)

    def marker(self, words: list[bytes], line: int) -> None:
        """The columns between 'SOSORG' and 'SOSEND' are a set, of type 1 unless it says."""
        starts = words[-1] == b"'SOSORG'"
        if starts != (self._first_marked is None):
            raise ValueError("the markers 'SOSORG' and 'SOSEND' must take turns")
        if self._open and self._first_marked is not None:
            columns = range(self._first_marked, len(self._draft.columns))
            self._open.members = [(column, None) for column in columns]
            self._first_marked = None
            return
        kind = _KIND.fullmatch(words[0]) if len(words) == 4 else None
        if len(words) != 3 and not kind:
            raise ValueError("expected S1 or S2, a name, 'MARKER' and 'SOSORG'")
        self._start(int(kind[1]) if kind else 1, words[-3:-2], line)
        self._first_marked = len(self._draft.columns)

    def end_section(self) -> None:
        if self._first_marked is not None:
            raise ValueError("a marker 'SOSORG' has no 'SOSEND'")
        self._open = None

    def _is_member_in_spite_of_name(self, words: list[bytes], indent: int) -> bool:
        """A column or a set may be called S1 too. Every writer indents members further."""
        if self._open is None or indent <= self._heading_indent:
            return False
        return words[0] in self._draft.columns or words[0] == self._open.name

    def _start(self, kind: int, words: list[bytes], line: int) -> None:
        """The words are a name and a priority, if any. A priority only steers some searches."""
        if len(words) > 1 and words[0] == _FILLER:
            words = words[1:]
        if len(words) > 2:
            raise ValueError("expected S1 or S2, a name and at most a priority")
        if len(words) == 2:
            number_in(words[1])
        self._open = StatedSet(words[0] if words else b"", kind, line)
        self._draft.sets.append(self._open)

    def _add_members(self, stated: StatedSet, words: list[bytes]) -> None:
        if len(words) == 1 and words[0] not in self._draft.columns:
            words = words[0].rsplit(b":", 1)
        if len(words) == 1:
            stated.members.append((self._column(words[0]), None))
            return
        if len(words) % 2:
            if words[0] not in (stated.name, _FILLER):
                raise ValueError(
                    "expected a column and its weight, with at most the name of the open set "
                    f"before them, found {quoted(words[0])}"
                )
            words = words[1:]
        for name, weight in zip(words[::2], words[1::2], strict=True):
            stated.members.append((self._column(name), number_in(weight)))

    def _column(self, name: bytes) -> int:
        if name not in self._draft.columns:
            raise ValueError(f"unknown column {quoted(name)}")
        return self._draft.columns[name]
