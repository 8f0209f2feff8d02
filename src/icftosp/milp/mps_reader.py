"""Reads a user's MPS text strictly.

No solver's reader would do: HiGHS's takes `1.x` for 1 and a cut file for whole, and drops the integrality of a
semi-integer column as Gurobi and CPLEX write it. None names the line of a fault.
"""

import io
import re
from collections.abc import Callable
from math import inf

from icftosp.milp.original import INFINITE, Draft, Original, quoted

Words = list[bytes]

_UNSUPPORTED = {
    b"SOS", b"SETS", b"QUADOBJ", b"QMATRIX", b"QSECTION", b"QCMATRIX", b"CSECTION", b"INDICATORS", b"GENCONS",
    b"PWLOBJ", b"LAZYCONS", b"USERCUTS", b"SCENARIOS",
}  # fmt: skip
_ROW_SIDES = {b"E": (0.0, 0.0), b"L": (-inf, 0.0), b"G": (0.0, inf)}
_VALUED_BOUNDS = {b"LO", b"UP", b"FX", b"LI", b"UI", b"SC", b"SI"}
# The lower and the upper bound that each type without a value sets.
_PLAIN_BOUNDS = {b"FR": (-inf, inf), b"MI": (-inf, None), b"PL": (None, inf), b"BV": (0.0, 1.0)}
_OBJECTIVE = -1
"""The objective's row number. Further N rows count on downwards, and are dropped."""
_SPACE, _STAR, _DOLLAR, _UNDERSCORE = b" *$_"  # as numbers, which bytes are searched for fastest


def read_mps(text: bytes) -> Original:
    """Raises ValueError with the line and the cause."""
    return _Reader().read(text)


class _Reader:
    def __init__(self) -> None:
        self._draft = Draft()
        self._section = b""
        self._rows: dict[bytes, int] = {}
        self._free_rows = 0
        self._objective_name = b""
        self._sense_stated = self._in_integers = False
        self._column_name, self._column = b"", 0
        self._rows_named: set[int] = set()
        self._set_names: dict[bytes, bytes] = {}
        self._ranges: dict[int, float] = {}
        self._lower: dict[int, float] = {}
        self._upper: dict[int, float] = {}
        self._readers: dict[bytes, Callable[[Words], None]] = {
            b"NAME": self._stray, b"OBJSENSE": self._sense, b"OBJNAME": self._objective, b"ROWS": self._row,
            b"COLUMNS": self._entries, b"RHS": self._sides, b"RANGES": self._sides, b"BOUNDS": self._bound,
            b"ENDATA": self._stray,
        }  # fmt: skip

    def read(self, text: bytes) -> Original:
        take: Callable[[Words], None] = self._stray
        for number, line in enumerate(io.BytesIO(text), 1):
            words = line.split()
            if not words:
                continue
            try:
                if line[0] == _STAR:
                    self._comment(line)
                elif line[0] > _SPACE and self._opens_section(words):
                    if self._section == b"ENDATA":
                        break
                    take = self._readers[self._section]
                elif _DOLLAR not in line:
                    take(words)
                elif words[0] != b"$":
                    take(self._without_comment(words))
            except ValueError as error:
                cut = (
                    ""
                    if line.endswith(b"\n") or not self._section
                    else "; the file may be truncated"
                )
                raise ValueError(f"line {number}: {error}{cut}") from None
        else:
            raise ValueError(
                "truncated: there is no ENDATA" if self._section else "empty: not an MPS file"
            )
        if self._objective_name and self._rows.get(self._objective_name) != _OBJECTIVE:
            raise ValueError(
                f"OBJNAME names {quoted(self._objective_name)}, which is no N row after it"
            )
        self._apply_ranges()
        self._apply_bounds()
        return self._draft.finish()

    def _comment(self, line: bytes) -> None:
        if (
            line.upper().startswith(b"*SENSE:MAX") and not self._sense_stated
        ):  # PuLP says so nowhere else
            self._draft.maximize = True

    def _opens_section(self, words: Words) -> bool:
        head = words[0].upper()
        if head in _UNSUPPORTED:
            raise ValueError(
                f"the {head.decode()} section is not supported, since not every solver reads it"
            )
        takes_value = head in (b"OBJSENSE", b"OBJNAME")
        if head not in self._readers or not (len(words) == 1 or takes_value or head == b"NAME"):
            return False
        self._section, self._rows_named = head, set()
        if takes_value and len(words) > 1:
            self._readers[head](words[1:])
        return True

    def _without_comment(self, words: Words) -> Words:
        """A word that starts with $ opens a comment, unless it is, or stands in the place of, a name."""
        first = {b"ROWS": 2, b"BOUNDS": 3}.get(self._section, 1)
        for position, word in enumerate(words[first:], first):
            if word.startswith(b"$") and word not in self._rows:
                return words[:position]
        return words

    def _stray(self, words: Words) -> None:
        raise ValueError(f"not an MPS file: expected NAME or ROWS, found {quoted(words[0][:40])}")

    def _sense(self, words: Words) -> None:
        if not re.fullmatch(b"(MAX|MIN)(IMI[SZ]E)?", b" ".join(words).upper()):
            raise ValueError(f"expected MAX or MIN, found {quoted(words[0])}")
        self._draft.maximize, self._sense_stated = words[0].upper().startswith(b"MAX"), True

    def _objective(self, words: Words) -> None:
        self._objective_name = words[0]

    def _row(self, words: Words) -> None:
        kind, name = words[0].upper(), words[-1]
        if kind == b"N" and len(words) == 6:
            raise ValueError(
                "several objectives are not supported, since not every solver reads them"
            )
        if len(words) != 2 or not (kind in _ROW_SIDES or kind == b"N"):
            raise ValueError("expected N, E, L or G and a row name without spaces")
        if name in self._rows:
            raise ValueError(f"duplicate row {quoted(name)}")
        if kind != b"N":
            self._rows[name] = self._draft.add_row(name, *_ROW_SIDES[kind])
            return
        is_objective = name == self._objective_name if self._objective_name else not self._free_rows
        self._free_rows += 1
        self._rows[name] = _OBJECTIVE if is_objective else _OBJECTIVE - self._free_rows

    def _entries(self, words: Words) -> None:
        draft = self._draft
        if len(words) == 3 and words[1] == b"'MARKER'" and words[2] in (b"'INTORG'", b"'INTEND'"):
            self._in_integers = words[2] == b"'INTORG'"
            return
        if words[0] != self._column_name:
            if words[0] in draft.columns:
                raise ValueError(f"the entries of column {quoted(words[0])} are not together")
            self._column_name, self._column, self._rows_named = (
                words[0],
                draft.column(words[0]),
                set(),
            )
            draft.integer[self._column] = self._in_integers
        if len(words) == 3:
            self._entry(words[1], words[2])
        elif len(words) == 5:
            self._entry(words[1], words[2])
            self._entry(words[3], words[4])
        else:
            raise ValueError("expected a name and one or two pairs of row and value")

    def _entry(self, row_name: bytes, word: bytes) -> None:
        draft, row, value = self._draft, self._fresh_row(row_name), _number(word)
        if row >= 0:
            draft.entry_rows.append(row)
            draft.entry_columns.append(self._column)
            draft.entry_values.append(value)
        elif row == _OBJECTIVE:
            draft.cost[self._column] = value

    def _fresh_row(self, name: bytes) -> int:
        row = self._rows.get(name)
        if row is None:
            raise ValueError(f"unknown row {quoted(name)}")
        if row in self._rows_named:
            raise ValueError(f"a second value for row {quoted(name)}")
        self._rows_named.add(row)
        return row

    def _sides(self, words: Words) -> None:
        if not 2 <= len(words) <= 5:
            raise ValueError("expected a name and one or two pairs of row and value")
        draft, named = self._draft, len(words) % 2
        self._one_set(words[0] if named else b"")
        for position in range(named, len(words), 2):
            row, value = self._fresh_row(words[position]), _number(words[position + 1])
            if self._section == b"RANGES":
                self._ranges[row] = value
            elif row == _OBJECTIVE:
                draft.constant = -value
            elif row >= 0:
                if draft.row_lower[row] > -inf:
                    draft.row_lower[row] = value
                if draft.row_upper[row] < inf:
                    draft.row_upper[row] = value

    def _bound(self, words: Words) -> None:
        kind, rest = words[0].upper(), words[1:]
        valued = kind in _VALUED_BOUNDS
        shortest = 2 if valued else 1
        if not (valued or kind in _PLAIN_BOUNDS) or not shortest <= len(rest) <= 3:
            raise ValueError("expected a bound type, a set name, a column and a value")
        columns = self._draft.columns
        named = len(rest) > shortest
        if (
            not valued and len(rest) == 2 and rest[0] in columns and rest[1] not in columns
        ):  # as in `BV x 1`
            named = False
        self._one_set(rest[0] if named else b"")
        name = rest[1] if named else rest[0]
        # OR-Tools declares an unused column here alone, but one that differs only in case is a slip.
        if name not in columns and (name.lower() in columns or name.upper() in columns):
            raise ValueError(f"unknown column {quoted(name)}")
        column = self._draft.column(name)
        if valued:
            value = _number(rest[-1])
            lower = value if kind in (b"LO", b"LI", b"FX") else None
            upper = None if kind in (b"LO", b"LI") else value
        else:
            lower, upper = _PLAIN_BOUNDS[kind]
        for side, stated, bound in (("lower", self._lower, lower), ("upper", self._upper, upper)):
            if bound is not None and stated.setdefault(column, bound) != bound:
                raise ValueError(
                    f"a second {side} bound for column {quoted(name)}; solvers differ on which one counts"
                )
        if kind in (b"LI", b"UI", b"BV", b"SI"):
            self._draft.integer[column] = True
        if kind in (b"SC", b"SI"):
            self._draft.semi[column] = True

    def _one_set(self, name: bytes) -> None:
        if self._set_names.setdefault(self._section, name) != name:
            section = self._section.decode()
            raise ValueError(
                f"a second {section} set, {quoted(name)}; solvers differ on which one counts"
            )

    def _apply_ranges(self) -> None:
        lower, upper = self._draft.row_lower, self._draft.row_upper
        for row, width in self._ranges.items():
            if row < 0:
                continue
            span = inf if abs(width) >= INFINITE else abs(width)
            if lower[row] == -inf or (lower[row] == upper[row] and width < 0):
                lower[row] = upper[row] - span
            else:
                upper[row] = lower[row] + span

    def _apply_bounds(self) -> None:
        draft = self._draft
        for name, column in draft.columns.items():
            lower, upper = self._lower.get(column), self._upper.get(column)
            if lower is None and upper is None and draft.integer[column]:
                upper = 1  # as all five solvers have it
            if lower is None and upper is not None and upper < 0:
                raise ValueError(
                    f"column {quoted(name)} has a negative upper bound and no lower one, which solvers read "
                    "differently; add an LO or MI bound"
                )
            draft.lower[column] = 0 if lower is None else lower
            draft.upper[column] = inf if upper is None else upper


def _number(word: bytes) -> float:
    try:
        value = float(word)
    except ValueError:
        if not re.fullmatch(rb"[-+]?(\d+\.?\d*|\.\d+)[dD][-+]?\d+", word):  # Fortran's exponent
            raise ValueError(f"{quoted(word[:40])} is not a number") from None
        value = float(word.lower().replace(b"d", b"e"))
    if value != value or _UNDERSCORE in word:  # Python reads nan and 1_000
        raise ValueError(f"{quoted(word[:40])} is not a number")
    return value
