"""Reads a user's MPS text strictly.

No solver's reader would do: HiGHS's takes `1.x` for 1 and a cut file for whole, and drops the
integrality of a semi-integer column as Gurobi and CPLEX write it. None names the line of a fault.
"""

import io
import re
from collections.abc import Callable
from math import inf
from typing import NamedTuple

from icftosp.milp.mps_numbers import number_in
from icftosp.milp.mps_sets import SetReader
from icftosp.milp.original import INFINITE, Draft
from icftosp.milp.quoting import quoted
from icftosp.milp.stated_logic import ONE_WAY_ONLY, StatedIndicator

Words = list[bytes]


class _BoundType(NamedTuple):
    sets_lower: bool = False
    sets_upper: bool = False
    implied: tuple[float, float] | None = None
    """The lower and the upper bound, for a type that takes no value."""
    integer: bool = False
    semi: bool = False


_BOUND_TYPES = {
    b"LO": _BoundType(sets_lower=True),
    b"UP": _BoundType(sets_upper=True),
    b"FX": _BoundType(sets_lower=True, sets_upper=True),
    b"LI": _BoundType(sets_lower=True, integer=True),
    b"UI": _BoundType(sets_upper=True, integer=True),
    b"SC": _BoundType(sets_upper=True, semi=True),
    b"SI": _BoundType(sets_upper=True, integer=True, semi=True),
    b"FR": _BoundType(sets_lower=True, sets_upper=True, implied=(-inf, inf)),
    b"MI": _BoundType(sets_lower=True, implied=(-inf, inf)),
    b"PL": _BoundType(sets_upper=True, implied=(-inf, inf)),
    b"BV": _BoundType(sets_lower=True, sets_upper=True, implied=(0.0, 1.0), integer=True),
}
_ROW_SIDES = {b"E": (0.0, 0.0), b"L": (-inf, 0.0), b"G": (0.0, inf)}
_MARKERS = frozenset((b"'INTORG'", b"'INTEND'", b"'SOSORG'", b"'SOSEND'"))
_OBJECTIVE = -1
"""The objective's row number. Further N rows count on downwards, and are dropped."""
_WORDS_OF_RANKED_OBJECTIVE = 6  # N, a name, a priority, a weight and two tolerances
_EXPECTED_PAIRS = "expected a name and one or two pairs of row and value"
# As numbers, which bytes are searched for fastest.
_SPACE = ord(" ")
_STAR = ord("*")
_DOLLAR = ord("$")


def read_mps(text: bytes) -> Draft:
    """Raises ValueError with the line and the cause."""
    return _Reader().read(text)


class _Reader:
    def __init__(self) -> None:
        self._draft = Draft()
        self._sets = SetReader(self._draft)
        self._line = b""
        self._line_number = 0
        self._section = b""
        self._rows: dict[bytes, int] = {}
        self._free_rows = 0
        self._objective_name = b""
        self._in_integers = False
        self._column_name = b""
        self._column = 0
        self._rows_named: set[int] = set()
        self._set_names: dict[bytes, bytes] = {}
        self._ranges: dict[int, float] = {}
        self._lower: dict[int, float] = {}
        self._upper: dict[int, float] = {}

    def read(self, text: bytes) -> Draft:
        self._read_lines(text)
        if self._objective_name and self._rows.get(self._objective_name) != _OBJECTIVE:
            name = quoted(self._objective_name)
            raise ValueError(f"OBJNAME names {name}, which is no N row after it")
        self._apply_ranges()
        self._apply_bounds()
        return self._draft

    def _read_lines(self, text: bytes) -> None:
        read_line: Callable[[_Reader, Words], None] = _Reader.stray
        for self._line_number, line in enumerate(io.BytesIO(text), 1):
            self._line = line
            words = line.split()
            if not words:
                continue
            try:
                if line[0] == _STAR:
                    self._comment(line)
                elif line[0] > _SPACE and self._opens_section(words):
                    if self._section == b"ENDATA":
                        return
                    read_line = _SECTIONS[self._section].read_line
                elif _DOLLAR not in line:
                    read_line(self, words)
                elif words[0] != b"$":
                    read_line(self, self._without_comment(words))
            except ValueError as error:
                looks_cut = self._section and not line.endswith(b"\n")
                hint = "; the file may be truncated" if looks_cut else ""
                raise ValueError(f"line {self._line_number}: {error}{hint}") from None
        if self._section:
            raise ValueError("truncated: there is no ENDATA")
        raise ValueError("empty: not an MPS file")

    def _comment(self, line: bytes) -> None:
        """PuLP states the sense nowhere else."""
        if self._draft.sense is None:
            if line.upper().startswith(b"*SENSE:MAX"):
                self._draft.sense = "max"
            elif line.upper().startswith(b"*SENSE:MIN"):
                self._draft.sense = "min"

    def _opens_section(self, words: Words) -> bool:
        head = words[0].upper()
        if head in _UNSUPPORTED:
            raise ValueError(
                f"the {head.decode()} section is not supported, since not every solver reads it"
            )
        section = _SECTIONS.get(head)
        rest = words[1:]
        if section is None or (rest and section.read_heading is None):
            return False
        self._sets.end_section()
        self._section = head
        self._rows_named = set()
        if rest and section.read_heading:
            section.read_heading(self, rest)
        return True

    def _without_comment(self, words: Words) -> Words:
        """A word that starts with $ opens a comment, unless it is a name or in the place of one."""
        first = _SECTIONS[self._section].leading_names if self._section else 1
        for position, word in enumerate(words[first:], first):
            if word.startswith(b"$") and word not in self._rows:
                return words[:position]
        return words

    def ignore(self, words: Words) -> None:
        pass

    def stray(self, words: Words) -> None:
        raise ValueError(f"not an MPS file: expected NAME or ROWS, found {quoted(words[0])}")

    def sense(self, words: Words) -> None:
        stated = b" ".join(words).upper()
        if not re.fullmatch(b"(MAX|MIN)(IMI[SZ]E)?", stated):
            raise ValueError(f"expected MAX or MIN, found {quoted(words[0])}")
        self._draft.sense = "max" if stated.startswith(b"MAX") else "min"

    def objective_name(self, words: Words) -> None:
        self._objective_name = words[0]

    def row(self, words: Words) -> None:
        kind = words[0].upper()
        name = words[-1]
        if kind == b"N" and len(words) == _WORDS_OF_RANKED_OBJECTIVE:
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

    def entries(self, words: Words) -> None:
        if words[-1] in _MARKERS and words[-2:-1] == [b"'MARKER'"]:
            self._marker(words)
            return
        if words[0] != self._column_name:
            self._start_column(words[0])
        if len(words) == 3:
            self._entry(words[1], words[2])
        elif len(words) == 5:
            self._entry(words[1], words[2])
            self._entry(words[3], words[4])
        else:
            raise ValueError(_EXPECTED_PAIRS)

    def _marker(self, words: Words) -> None:
        if words[-1].startswith(b"'SOS"):
            self._sets.marker(words, self._line_number)
        elif len(words) == 3:
            self._in_integers = words[-1] == b"'INTORG'"
        else:
            raise ValueError(_EXPECTED_PAIRS)

    def _start_column(self, name: bytes) -> None:
        if name in self._draft.columns:
            raise ValueError(f"the entries of column {quoted(name)} are not together")
        self._column_name = name
        self._column = self._draft.column(name)
        self._rows_named = set()
        self._draft.integer[self._column] = self._in_integers

    def _entry(self, row_name: bytes, word: bytes) -> None:
        draft = self._draft
        row = self._fresh_row(row_name)
        value = number_in(word)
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

    def sides(self, words: Words) -> None:
        draft = self._draft
        for row, value in self._row_values(words):
            if row == _OBJECTIVE:
                draft.objective_side = value
            elif row >= 0:
                if draft.row_lower[row] > -inf:
                    draft.row_lower[row] = value
                if draft.row_upper[row] < inf:
                    draft.row_upper[row] = value

    def ranges(self, words: Words) -> None:
        self._ranges.update(self._row_values(words))

    def _row_values(self, words: Words) -> list[tuple[int, float]]:
        """The pairs of a line of RHS or RANGES, which may leave out the name of its set."""
        if not 2 <= len(words) <= 5:
            raise ValueError(_EXPECTED_PAIRS)
        first = len(words) % 2
        self._require_one_set(words[0] if first else b"")
        return [
            (self._fresh_row(words[position]), number_in(words[position + 1]))
            for position in range(first, len(words), 2)
        ]

    def bound(self, words: Words) -> None:
        kind = _BOUND_TYPES.get(words[0].upper())
        fields = words[1:]
        if kind is None and words[0].upper() == b"PI":
            raise ValueError("partial integers are not supported, since only Xpress reads them")
        if kind and kind.semi and len(fields) == 2 and self._is_set_and_column(*fields):
            fields.append(b"inf")  # lp_solve writes no value where there is no upper bound
        fewest = 1 if kind and kind.implied else 2
        if kind is None or not fewest <= len(fields) <= 3:
            raise ValueError("expected a bound type, a set name, a column and a value")

        has_set = len(fields) > fewest
        if kind.implied and len(fields) == 2:
            has_set = not self._is_column_and_value(*fields)  # as in `BV x 1`
        self._require_one_set(fields[0] if has_set else b"")
        name = fields[1] if has_set else fields[0]
        column = self._bounded_column(name)

        if kind.implied:
            lower, upper = kind.implied
        else:
            lower = upper = number_in(fields[-1])
        if kind.sets_lower and self._lower.setdefault(column, lower) != lower:
            raise _second(f"lower bound for column {quoted(name)}")
        if kind.sets_upper and self._upper.setdefault(column, upper) != upper:
            raise _second(f"upper bound for column {quoted(name)}")
        if kind.integer:
            self._draft.integer[column] = True
        if kind.semi:
            self._draft.semi[column] = True

    def _is_set_and_column(self, first: bytes, second: bytes) -> bool:
        return first not in self._draft.columns and second in self._draft.columns

    def _is_column_and_value(self, first: bytes, second: bytes) -> bool:
        return first in self._draft.columns and second not in self._draft.columns

    def _bounded_column(self, name: bytes) -> int:
        columns = self._draft.columns
        if name in columns:
            return columns[name]
        # OR-Tools declares an unused column here alone, but one that differs in case is a slip.
        if name.lower() in columns or name.upper() in columns:
            raise ValueError(f"unknown column {quoted(name)}")
        return self._draft.column(name)

    def ordered_set(self, words: Words) -> None:
        indent = len(self._line.expandtabs()) - len(self._line.expandtabs().lstrip())
        self._sets.read(words, indent, self._line_number)

    def indicator(self, words: Words) -> None:
        kind = words[0].upper()
        if kind in (b"FF", b"OI"):
            raise ValueError(ONE_WAY_ONLY)
        if kind != b"IF" or len(words) != 4:
            raise ValueError("expected IF, a row, a binary column, and 0 or 1")
        _, row_name, switch_name, value = words
        row = self._rows.get(row_name, _OBJECTIVE)
        if row < 0:
            raise ValueError(f"{quoted(row_name)} is no E, L or G row")
        if switch_name not in self._draft.columns:
            raise ValueError(f"unknown column {quoted(switch_name)}")
        switch = self._draft.columns[switch_name]
        stated = StatedIndicator(row, switch, number_in(value), self._line_number)
        self._draft.indicators.append(stated)

    def _require_one_set(self, name: bytes) -> None:
        if self._set_names.setdefault(self._section, name) != name:
            raise _second(f"{self._section.decode()} set, {quoted(name)}")

    def _apply_ranges(self) -> None:
        lower = self._draft.row_lower
        upper = self._draft.row_upper
        for row, width in self._ranges.items():
            if row < 0:
                continue
            span = inf if abs(width) >= INFINITE else abs(width)
            is_equation = lower[row] == upper[row]
            if lower[row] == -inf or (is_equation and width < 0):
                lower[row] = upper[row] - span
            else:
                upper[row] = lower[row] + span

    def _apply_bounds(self) -> None:
        draft = self._draft
        for name, column in draft.columns.items():
            lower = self._lower.get(column)
            upper = self._upper.get(column)
            if lower is not None:
                draft.lower[column] = lower
                draft.lower_stated[column] = True
            elif upper is None and draft.integer[column]:
                upper = 1  # as all five solvers have it
            elif upper is not None and upper < 0:
                raise ValueError(
                    f"column {quoted(name)} has a negative upper bound and no lower one, "
                    "which solvers read differently; add an LO or MI bound"
                )
            if upper is not None:
                draft.upper[column] = upper


class _Section(NamedTuple):
    read_line: Callable[[_Reader, Words], None]
    read_heading: Callable[[_Reader, Words], None] | None = None
    """For a section whose heading may have further words."""
    leading_names: int = 1
    """How many of a line's first words cannot open a comment."""


_SECTIONS = {
    b"NAME": _Section(_Reader.stray, read_heading=_Reader.ignore),
    b"OBJSENSE": _Section(_Reader.sense, read_heading=_Reader.sense),
    b"OBJNAME": _Section(_Reader.objective_name, read_heading=_Reader.objective_name),
    b"ROWS": _Section(_Reader.row, leading_names=2),
    b"COLUMNS": _Section(_Reader.entries),
    b"RHS": _Section(_Reader.sides),
    b"RANGES": _Section(_Reader.ranges),
    b"BOUNDS": _Section(_Reader.bound, leading_names=3),
    b"SOS": _Section(_Reader.ordered_set, leading_names=2),
    b"SETS": _Section(_Reader.ordered_set, leading_names=2),
    b"INDICATORS": _Section(_Reader.indicator, leading_names=3),
    b"ENDATA": _Section(_Reader.stray),
}
_UNSUPPORTED = frozenset(
    b"REFROW QUADOBJ QMATRIX QSECTION QCMATRIX CSECTION GENCONS PWLOBJ LAZYCONS "
    b"USERCUTS SCENARIOS".split()
)


def _second(thing: str) -> ValueError:
    return ValueError(f"a second {thing}; solvers differ on which one counts")
