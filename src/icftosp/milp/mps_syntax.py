"""A strict pass over a user's MPS text. HiGHS's reader alone would take `1.x` for 1 and a cut file for whole."""

import gzip
import io
import re
import zlib
from pathlib import Path

from icftosp.errors import InputError
from icftosp.files import read_limited

MAX_FILE_MB = 512
_SECTIONS = {"NAME", "OBJSENSE", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
_UNSUPPORTED = {
    "SOS", "SETS", "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "INDICATORS", "GENCONS", "PWLOBJ",
    "LAZYCONS", "USERCUTS", "OBJNAME",
}  # fmt: skip
_NUMBER = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)([ed][-+]?\d+)?|inf(inity)?)", re.IGNORECASE)


def checked_text(path: Path) -> bytes:
    """The file in free format, with neutral names and nothing after ENDATA."""
    checker, said_max = _Checker(), False
    for number, raw in enumerate(io.BytesIO(_content(path).removeprefix(b"\xef\xbb\xbf")), 1):
        words = [word.decode("latin-1") for word in raw.split()]
        said_max |= raw.upper().startswith(b"*SENSE:MAX")
        if not words or raw.startswith(b"*"):
            continue
        try:
            checker.take(words, indented=raw[:1].isspace())
        except ValueError as error:
            cut = "" if raw.endswith(b"\n") or not checker.section else "; the file may be truncated"
            raise InputError(f"{path}: line {number}: {error}{cut}") from None
        if checker.section == "ENDATA":
            if unsure := checker.negative_upper - checker.has_lower:
                raise InputError(
                    f"{path}: column {min(unsure)!r} has a negative upper bound and no lower one, which "
                    "solvers read differently; add an LO or MI bound"
                )
            text = checker.text.getvalue()
            if said_max and "OBJSENSE\n" not in text:  # as PuLP writes it
                raise InputError(f"{path}: only a comment says to maximise; add the line `OBJSENSE MAX` after NAME")
            return text.encode()
    raise InputError(f"{path}: " + ("truncated: there is no ENDATA" if checker.section else "empty: not an MPS file"))


def _content(path: Path) -> bytes:
    data = read_limited(path, MAX_FILE_MB)
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read((MAX_FILE_MB << 20) + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path}: a truncated or damaged gzip file: {error}") from None
    if len(data) > MAX_FILE_MB << 20:
        raise InputError(f"{path}: unpacks to more than the limit of {MAX_FILE_MB} MB")
    return data


class _Checker:
    def __init__(self) -> None:
        self.section = ""
        self.text = io.StringIO()
        self.negative_upper: set[str] = set()
        self.has_lower: set[str] = set()
        self._rows: dict[str, str] = {}
        self._columns: dict[str, str] = {}
        self._column = ""
        self._rows_named: set[str] = set()
        self._set_names: dict[str, str] = {}

    def take(self, words: list[str], *, indented: bool) -> None:
        head = words[0].upper()
        if not indented and head in _UNSUPPORTED:
            raise ValueError(f"the {head} section is not supported, since not every solver reads it")
        if not indented and head in _SECTIONS and (len(words) == 1 or head in ("NAME", "OBJSENSE")):
            self.section, self._rows_named = head, set()
            self.text.write(f"{head}\n")
            if head != "OBJSENSE" or not (words := words[1:]):
                return
        readers = {
            "OBJSENSE": self._sense, "ROWS": self._row, "COLUMNS": self._entries,
            "RHS": self._sides, "RANGES": self._sides, "BOUNDS": self._bound,
        }  # fmt: skip
        if self.section not in readers:
            raise ValueError(f"not an MPS file: expected NAME or ROWS, found {words[0]!a:.40}")
        self.text.write(f" {readers[self.section](words)}\n")

    def _sense(self, words: list[str]) -> str:
        if not re.fullmatch("(MAX|MIN)(IMI[SZ]E)?", " ".join(words).upper()):
            raise ValueError(f"expected MAX or MIN, found {words[0]!r}")
        return words[0][:3].upper()

    def _row(self, words: list[str]) -> str:
        if len(words) != 2 or words[0].upper() not in ("N", "E", "L", "G"):
            raise ValueError("expected N, E, L or G and a row name without spaces")
        if words[1] in self._rows:
            raise ValueError(f"duplicate row {words[1]!r}")
        self._rows[words[1]] = f"r{len(self._rows)}"
        return f"{words[0].upper()} {self._rows[words[1]]}"

    def _entries(self, words: list[str]) -> str:
        if words[1:2] == ["'MARKER'"] and words[2:] in (["'INTORG'"], ["'INTEND'"]):
            return f"marker 'MARKER' {words[2]}"
        if words[0] != self._column:
            if words[0] in self._columns:
                raise ValueError(f"the entries of column {words[0]!r} are not together")
            self._column, self._rows_named = words[0], set()
            self._columns[words[0]] = f"c{len(self._columns)}"
        return f"{self._columns[words[0]]} {self._pairs(words[1:])}"

    def _sides(self, words: list[str]) -> str:
        named = len(words) % 2
        self._one_set(words[0] if named else "")
        return f"set {self._pairs(words[named:])}"

    def _bound(self, words: list[str]) -> str:
        kind, rest = words[0].upper(), words[1:]
        valued = kind in ("LO", "UP", "FX", "LI", "UI", "SC", "SI")
        if not (valued or kind in ("FR", "MI", "PL", "BV")) or not 1 + valued <= len(rest) <= 3:
            raise ValueError("expected a bound type, a set name, a column and a value")
        named = len(rest) > 1 + valued
        self._one_set(rest[0] if named else "")
        if (column := rest[named]) not in self._columns:
            raise ValueError(f"unknown column {column!r}")
        value = _number(rest[-1]) if valued else ""
        if kind in ("UP", "UI") and float(value) < 0:
            self.negative_upper.add(column)
        elif kind in ("LO", "LI", "MI", "FR", "FX"):
            self.has_lower.add(column)
        return f"{kind} set {self._columns[column]} {value}"

    def _pairs(self, words: list[str]) -> str:
        if len(words) not in (2, 4):
            raise ValueError("expected a name and one or two pairs of row and value")
        pairs = []
        for row, value in zip(words[::2], words[1::2], strict=True):
            if row not in self._rows:
                raise ValueError(f"unknown row {row!r}")
            if row in self._rows_named:
                raise ValueError(f"a second value for row {row!r}")
            self._rows_named.add(row)
            pairs.append(f"{self._rows[row]} {_number(value)}")
        return " ".join(pairs)

    def _one_set(self, name: str) -> None:
        if self._set_names.setdefault(self.section, name) != name:
            raise ValueError(f"a second {self.section} set, {name!r}; solvers differ on which one counts")


def _number(word: str) -> str:
    if not _NUMBER.fullmatch(word):
        raise ValueError(f"{word!r:.40} is not a number")
    return word.lower().replace("d", "e")
