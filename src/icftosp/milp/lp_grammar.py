"""The forms of the statements in an LP file, as patterns over the letters of lp_tokens.py."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from icftosp.arrays import Indices
from icftosp.milp import lp_tokens as kinds
from icftosp.milp.lp_tokens import Tokens
from icftosp.milp.quoting import quoted


class Part(NamedTuple):
    pattern: bytes
    expected: str = ""
    """What an error says was wanted. A part that may be empty needs none."""


Form = Sequence[Part]

_LABEL = Part(rb"l?+")
_SUM = Part(rb"(?:[nN]v?+|[vV])?+(?:Nv?+|V)*+")
_MEMBERS = Part(rb"(?:[nN]v|[vV])(?:Nv|V)*+", "a column")
_CONSTANTS = Part(rb"[nN]N*+", "a number")
_NUMBER = Part(rb"[nN]", "a number")
_COLUMN = Part(rb"[vf]", "a column")
_RELATION = Part(rb"[<>=]", "<=, >= or =")
_NO_RELATION = Part(rb"(?![<>=])", "the next column")
_ROW_START = Part(rb"(?=[lnNvV])", "a row, or a section such as Bounds or End")
_SECTION_END = Part(rb"[hz]", "a section such as Subject To, Bounds or End")

OBJECTIVE = [(_LABEL, _SUM, _SECTION_END)]
ROW = [
    (_ROW_START, _LABEL, _CONSTANTS, _RELATION, _SUM, _RELATION, _NUMBER),  # 2 <= x + y <= 5
    (_ROW_START, _LABEL, _SUM, _RELATION, _NUMBER),
]
SET_AS_ROW = [(_LABEL, _MEMBERS, Part(rb"=n", "= S1 or = S2"))]
BOUND = [
    (_COLUMN, _RELATION, _NUMBER),
    (_COLUMN, Part(rb"f", "free")),
    (_NUMBER, _RELATION, _COLUMN, _RELATION, _NUMBER),
    (_NUMBER, _RELATION, _COLUMN, _NO_RELATION),
]
LISTED_COLUMN = [(_COLUMN,)]
SEMI_COLUMN = [
    (_COLUMN, Part(rb">", ">= and a threshold"), _NUMBER),  # as Xpress writes it
    (_COLUMN, _NO_RELATION),
]


def statements(tokens: Tokens, forms: Sequence[Form], *, are_rows: bool = False) -> Indices:
    """Where each statement of a section starts, and then where the section ends."""
    alternatives = [b"".join(part.pattern for part in form) for form in forms]
    # From the first fault on, all is one piece, so only the last piece can be wrong.
    pieces = re.findall(b"|".join([*alternatives, b".+"]), tokens.kinds[:-1].tobytes())
    lengths = np.fromiter(map(len, pieces), np.intp)
    borders = np.append(0, np.cumsum(lengths))
    if are_rows:
        _require_own_lines(tokens, borders[1:-1])
    if pieces:
        require(tokens, forms, borders[-2])
    return borders


def require(tokens: Tokens, forms: Sequence[Form], start: int = 0) -> None:
    """If no form fits here, the error is that of the one that gets furthest."""
    letters = tokens.kinds.tobytes()
    faults = []
    for form in forms:
        position = start
        for part in form:
            match = re.compile(part.pattern).match(letters, position)
            if not match:
                faults.append((position, part.expected))
                break
            position = match.end()
        else:
            return
    position, expected = max(faults, key=lambda fault: fault[0])
    raise unexpected(tokens, position, expected)


def unexpected(tokens: Tokens, position: int, expected: str) -> ValueError:
    if tokens.kind(position) in kinds.SIGNS:
        position += 1
        expected = "a number or a column"
    kind = tokens.kind(position)
    found = tokens.text(position)
    if kind == kinds.END_OF_FILE:
        return ValueError("truncated: there is no End")
    if kind == kinds.SIGNED_NAME:
        found = (b"-" if tokens.values[position] < 0 else b"+") + found
    if kind == kinds.NONLINEAR:
        cause = f"{quoted(found)}: quadratic terms are not supported"
    else:
        cause = f"expected {expected}, found {quoted(found)}"
    return ValueError(f"line {tokens.lines[position]}: {cause}")


def _require_own_lines(tokens: Tokens, starts: Indices) -> None:
    """Or `x >= 1 y` would end one row at the 1, and start the next with y."""
    shares_line = tokens.lines[starts] == tokens.lines[starts - 1]
    wrong = starts[shares_line & ~tokens.are(kinds.LABEL)[starts]]
    if len(wrong):
        raise unexpected(tokens, wrong[0], "the row to end with its right-hand side")
