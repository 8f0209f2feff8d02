"""Finds the special ordered sets and the indicators in an LP file."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from icftosp.arrays import Indices
from icftosp.milp.lp_tokens import EQUAL, IMPLIES, LABEL, NAME, NUMBER, RELATIONS, Tokens
from icftosp.milp.original import Draft
from icftosp.milp.quoting import quoted
from icftosp.milp.stated_logic import ONE_WAY_ONLY, StatedSet

_CONDITION = re.compile(rb"v=[nN]i")
_CONDITION_TOKENS = 4
_BACKWARDS = re.compile(rb"=n<[iVN]")
"""CPLEX's `b = 1 <- x >= 2` and `b = 1 <-> x >= 2`."""
_SET_KIND = re.compile(rb"[Ss](\d)")
_SET_PIECE = re.compile(
    rb"(?:(?P<set>\S+?):\s*)?[Ss](?P<kind>\d)::"
    rb"|(?P<column>\S+?):\s*(?P<weight>[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(?!\S)"
    rb"|\S+"
)


class NamedSet(NamedTuple):
    """A set whose columns are not looked up yet, since a later section may bring them in."""

    stated: StatedSet
    members: list[tuple[bytes, float]]


@dataclass(frozen=True, eq=False)
class Switches:
    """The conditions `b = 1 ->` that were taken out of a section of rows."""

    tokens: Tokens
    """The section with them."""
    names: Indices

    def __len__(self) -> int:
        return len(self.names)

    def rows(self, rest: Tokens, starts: Indices) -> Indices:
        """Each one's row, given where the rows start in the rest of the section."""
        gaps = self.names - _CONDITION_TOKENS * np.arange(len(self))
        after_labels = starts + rest.are(LABEL)[starts]
        is_astray = ~np.isin(gaps, after_labels)
        if is_astray.any():
            raise _bad_condition(self.tokens, self.names[is_astray.argmax()])
        return np.searchsorted(after_labels, gaps)


def without_switches(tokens: Tokens) -> tuple[Tokens, Switches]:
    letters = tokens.kinds.tobytes()
    for match in _BACKWARDS.finditer(letters):
        if letters[match.start() - 1 : match.start()] == NAME:
            raise ValueError(f"line {tokens.lines[match.start()]}: {ONE_WAY_ONLY}")
    arrows = np.flatnonzero(tokens.are(IMPLIES))
    names = arrows - (_CONDITION_TOKENS - 1)
    if not len(arrows):
        return tokens, Switches(tokens, names)
    for name, arrow in zip(names.tolist(), arrows.tolist(), strict=True):
        if not _CONDITION.fullmatch(letters, name, arrow + 1):
            raise _bad_condition(tokens, arrow)
    is_kept = np.ones(len(letters), dtype=bool)
    is_kept[np.add.outer(names, np.arange(_CONDITION_TOKENS))] = False
    return tokens.only(np.flatnonzero(is_kept)), Switches(tokens, names)


def _bad_condition(tokens: Tokens, position: int) -> ValueError:
    line = tokens.lines[position]
    return ValueError(f"line {line}: expected an indicator such as `name: b = 1 -> x + y <= 4`")


def mark_set_kinds(tokens: Tokens) -> Indices:
    """Turns the S1 of each `= S1` into the number 1, and so on, and returns where they stand."""
    ends = []
    for match in re.finditer(EQUAL + NAME, tokens.kinds.tobytes()):
        position = match.end() - 1
        if kind := _SET_KIND.fullmatch(tokens.text(position)):
            tokens.kinds[position] = ord(NUMBER)
            tokens.values[position] = int(kind[1])
            ends.append(position)
    return np.array(ends, dtype=np.intp)


def row_starts(tokens: Tokens, ends: Indices) -> Indices:
    """Of the rows with one relation that end at these tokens: just after the side before."""
    after_sides = np.append(0, np.flatnonzero(tokens.are(RELATIONS)) + 2)
    starts: Indices = after_sides[np.searchsorted(after_sides, ends + 1) - 1]
    return starts


def sets_in_section(text: bytes, line: int) -> list[NamedSet]:
    """Each reads `name: S1:: x:1 y:2`, and may lack the name. `line` is the text's first."""
    sets: list[NamedSet] = []
    counted = 0
    for piece in _SET_PIECE.finditer(text):
        line += text.count(b"\n", counted, piece.start())
        counted = piece.start()
        if piece["kind"]:
            sets.append(NamedSet(StatedSet(piece["set"] or b"", int(piece["kind"]), line), []))
        elif piece["column"] and sets:
            sets[-1].members.append((piece["column"], float(piece["weight"])))
        else:
            expected = "a member such as `x:1`" if sets else "a set such as `name: S1::`"
            raise ValueError(f"line {line}: expected {expected}, found {quoted(piece[0])}")
    return sets


def add_sets(draft: Draft, sets: list[NamedSet]) -> None:
    known = len(draft.columns)
    for stated, members in sets:
        stated.members = [(draft.column(name), weight) for name, weight in members]
        draft.sets.append(stated)
    if len(draft.columns) > known:  # SCIP writes such a column, but a slip looks the same
        name = quoted(list(draft.columns)[known])
        draft.notes.append(
            f"A name that stands only in a set, such as {name}, is taken as a further column."
        )
