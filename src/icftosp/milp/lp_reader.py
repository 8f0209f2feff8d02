"""Reads the LP format of CPLEX, as the five solvers and the modelling tools write it."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from icftosp.milp.original import Draft, Original, quoted

_HEADING = re.compile(
    rb"""\s*(?: (?P<maximize>max(?:imi[sz]e|imum)?) | (?P<minimize>min(?:imi[sz]e|imum)?)
    | (?P<unsupported>sos|pwl(?:obj)?|scenario|(?:lazy|general)\s+constraints|gencons|user\s+cuts)
    | (?P<rows>subject\s+to:?|such\s+that|s\.t\.|st\.?) | (?P<bounds>bounds?)
    | (?P<integers>gen(?:erals?)?|integers?) | (?P<binaries>bin(?:ary|aries)?) | (?P<semis>semi(?:s|-continuous)?)
    | (?P<end>end) ) (?=\s*$|\s+(?![\s:<>=]|free\b))""",
    re.IGNORECASE | re.VERBOSE,
)
_NAME = rb"[^\s\d.+\-<>=:\[\]*^](?:\[[^\]\s]*\]|[^\s+\-<>=:\[\]*^])*"
_TOKEN = re.compile(
    rb"""(?P<label> [^\s+\-<>=:] [^\s<>=:]{0,999}+ ) \s*:
    | (?P<other> -> | [\[\]*^] ) | (?P<sign> [-+] ) | (?P<relation> [<>]=? | =[<>]? )
    | (?P<number> (?> (?:\d+\.?\d*|\.\d+) (?:e[-+]?\d+)? ) (?!\.) | inf(?:inity)? (?![^\s<>=]) )
    | (?P<name> %b ) | (?P<stray> \S+ )"""
    % _NAME,
    re.IGNORECASE | re.VERBOSE,
)


class _Token(NamedTuple):
    kind: str
    text: bytes
    line: int


def read_lp(text: bytes) -> Original:
    """Raises ValueError with the line and the cause."""
    return _Reader(text).read()


class _Reader:
    def __init__(self, text: bytes) -> None:
        self._draft = Draft()
        self._binaries: list[int] = []
        self._lone_words: set[int] = set()
        self._tokens = self._scan(text)
        self._last = self._next = next(self._tokens)

    def read(self) -> Original:
        if self._next.kind not in ("maximize", "minimize"):
            raise self._unexpected("Minimize or Maximize, as in CPLEX's LP format")
        self._draft.maximize = self._take().kind == "maximize"
        self._objective()
        while self._next.kind != "end":
            section = self._next.kind
            if section not in ("rows", "bounds", "integers", "binaries", "semis"):
                raise self._unexpected("a section such as Subject To, Bounds or End")
            self._take()
            while self._next.kind in ("label", "sign", "number", "name"):
                if section == "rows":
                    self._row()
                elif section == "bounds":
                    self._bound()
                else:
                    self._declare(section)
        for column in self._binaries:
            self._draft.lower[column] = max(self._draft.lower[column], 0)
            self._draft.upper[column] = min(self._draft.upper[column], 1)
        return self._draft.finish()

    def _scan(self, text: bytes) -> Iterator[_Token]:
        number, section, after_margin = 0, "", False
        for number, whole_line in enumerate(io.BytesIO(text), 1):
            line = whole_line.partition(b"\\")[0]
            heading, at_margin = _HEADING.match(line), not line[:1].isspace()
            if heading and section and not self._opens_section(heading, section):
                heading = None
            in_list = section in ("integers", "binaries", "semis")
            if heading and in_list and after_margin and heading[0].strip() in self._draft.columns:
                raise ValueError(
                    f"line {number}: {quoted(line.strip())} could be a section or a column; rename it"
                )
            if heading:
                section = heading.lastgroup or ""
                yield _Token(section, heading[0].strip(), number)
                line = line[heading.end() :]
            elif line.rstrip().isalpha():
                self._lone_words.add(number)
            if heading or line.strip():
                after_margin = at_margin
            for match in _TOKEN.finditer(line):
                kind = match.lastgroup or ""
                yield _Token(kind, match[kind], number)
        while True:
            yield _Token("cut", b"", number)

    def _opens_section(self, keyword: re.Match[bytes], section: str) -> bool:
        """A column may be called `gen` or `end` too."""
        at_margin, alone = (
            not keyword.string[:1].isspace(),
            not keyword.string[keyword.end() :].strip(),
        )
        if keyword[0].strip() in self._draft.columns:
            return at_margin and alone
        if at_margin or keyword.lastgroup == "rows":
            return True
        return alone if section == "rows" else section not in ("maximize", "minimize")

    def _take(self) -> _Token:
        self._last, self._next = self._next, next(self._tokens)
        return self._last

    def _expect(self, kind: str, description: str) -> bytes:
        if self._next.kind != kind:
            raise self._unexpected(description)
        return self._take().text

    def _unexpected(self, wanted: str) -> ValueError:
        kind, text, line = self._next
        if kind == "cut":
            return ValueError(
                "truncated: there is no End" if self._draft.columns else "empty: not an LP file"
            )
        if kind == "unsupported":
            cause = f"the {text.decode()} section is not supported, since not every solver reads it"
        elif kind == "other":
            cause = f"{quoted(text)}: quadratic terms and indicators are not supported"
        else:
            cause = f"expected {wanted}, found {quoted(text[:40])}"
        return ValueError(f"line {line}: {cause}")

    def _sign(self) -> int:
        sign = 1
        while self._next.kind == "sign":
            sign *= -1 if self._take().text == b"-" else 1
        return sign

    def _value(self) -> float:
        return self._sign() * float(self._expect("number", "a number"))

    def _relation(self) -> bytes:
        """One of <, > and =."""
        return self._expect("relation", "<=, >= or =").strip(b"=") or b"="

    def _sum(self) -> tuple[dict[int, float], float | None]:
        """The coefficients by column, and the constant if there is one."""
        terms, constant = defaultdict[int, float](float), None
        more = self._next.kind in ("sign", "number", "name")
        while more:
            factor: float = self._sign()
            has_number = self._next.kind == "number"
            if has_number:
                factor *= float(self._take().text)
            if self._next.kind == "name" or not has_number:
                terms[self._draft.column(self._expect("name", "a number or a column"))] += factor
            else:
                constant = (constant or 0) + factor
            more = self._next.kind == "sign"
        return terms, constant

    def _objective(self) -> None:
        if self._next.kind == "label":
            self._take()
        terms, constant = self._sum()
        self._draft.constant = constant or 0.0
        for column, cost in terms.items():
            self._draft.cost[column] = cost

    def _row(self) -> None:
        draft, sides = self._draft, [-inf, inf]
        name = (
            self._take().text if self._next.kind == "label" else b"R%d" % (len(draft.row_names) + 1)
        )
        terms, constant = self._sum()
        if not terms and constant is not None:  # as in 2 <= x + y <= 5
            _narrow(sides, _REVERSED[self._relation()], constant)
            terms, constant = self._sum()
        _narrow(sides, self._relation(), self._value())
        if self._next.line == self._last.line and self._next.kind not in ("label", "cut"):
            raise self._unexpected("the row to end with its right-hand side")
        row = draft.add_row(name, sides[0] - (constant or 0), sides[1] - (constant or 0))
        draft.entry_rows.extend([row] * len(terms))
        draft.entry_columns.extend(terms)
        draft.entry_values.extend(terms.values())

    def _bound(self) -> None:
        draft, stated = self._draft, list[tuple[bytes, float]]()
        if self._next.kind != "name":
            value = self._value()
            stated.append((_REVERSED[self._relation()], value))
        column = draft.column(self._expect("name", "a column"))
        if not stated and self._next.text.lower() == b"free":
            self._take()
            stated = [(b">", -inf)]  # CBC writes `x <= 5`, then `x Free`, and means both
        elif not stated or self._next.kind == "relation":
            stated.append((self._relation(), self._value()))
        bounds = [draft.lower[column], draft.upper[column]]
        for relation, value in stated:
            _narrow(bounds, relation, value)
        draft.lower[column], draft.upper[column] = bounds

    def _declare(self, section: str) -> None:
        name = self._expect("name", "a column")
        if (
            name not in self._draft.columns and self._last.line in self._lone_words
        ):  # a misspelt heading, most likely
            raise ValueError(f"line {self._last.line}: {quoted(name)} is no column and no section")
        column = self._draft.column(name)
        if section == "semis":
            self._draft.semi[column] = True
        else:
            self._draft.integer[column] = True
        if section == "binaries":
            self._binaries.append(column)


_REVERSED = {b"<": b">", b">": b"<", b"=": b"="}


def _narrow(sides: list[float], relation: bytes, value: float) -> None:
    if relation != b"<":
        sides[0] = value
    if relation != b">":
        sides[1] = value
