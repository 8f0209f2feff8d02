"""Reads a solution file, as we, MIPLIB, SCIP, CBC, HiGHS, Gurobi or CPLEX write one."""

import csv
import gzip
import io
import math
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from html import unescape
from pathlib import Path

from icftosp.errors import InputError
from icftosp.files import read_limited

SUFFIXES = (".csv", ".sol", ".mst")
_MAX_MB = 256
_SCIP_HEADINGS = ("solution status:", "objective value:", "=obj=")
_CBC_HEADING = re.compile(r".* - objective value \S+")
_HIGHS_COLUMNS = re.compile(r"# Columns (-?)(\d+).*")
_XML_VARIABLE = re.compile(r"<variable\s([^<]*)")
_XML_ATTRIBUTE = re.compile(r'(\w+)="([^"]*)"')
Line = tuple[int, str]
Entry = tuple[int, str, str]
"""The line's number, a name and a value."""


@dataclass(frozen=True)
class SolutionFile:
    values: dict[str, float]
    lines: dict[str, int]
    omits_zeros: bool
    """Whether its writer leaves out the zeros. Otherwise a column that it leaves out is unknown."""


def solution_stem(name: str) -> str | None:
    """The file's name without its suffixes, or None if they are not a solution file's."""
    unpacked = Path(name.removesuffix(".gz"))
    return unpacked.stem if unpacked.suffix.lower() in SUFFIXES else None


def read_solution_file(path: Path) -> SolutionFile:
    text = _text(path)
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1)]
    lines = [(number, line) for number, line in lines if line]
    if not lines:
        raise InputError(f"{path}: the file is empty")
    first = lines[0][1]
    if path.name.lower().removesuffix(".gz").endswith(".csv"):
        return _collected(path, _csv_entries(path, text), omits_zeros=False)
    if first.startswith("<"):
        return _collected(path, _xml_entries(lines), omits_zeros=False)
    if first == "Model status":
        return _from_highs(path, lines)
    if _CBC_HEADING.fullmatch(first):
        return _collected(path, _cbc_entries(lines[1:]), omits_zeros=True)
    body = [line for line in lines if not line[1].startswith((*_SCIP_HEADINGS, "#"))]
    has_heading = any(line.startswith(_SCIP_HEADINGS) for _, line in lines)
    return _collected(path, _plain_entries(body), omits_zeros=has_heading)


def _text(path: Path) -> str:
    data = read_limited(path, _MAX_MB)
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.open(io.BytesIO(data)).read((_MAX_MB << 20) + 1)  # noqa: SIM115
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{path}: a truncated or damaged gzip file: {error}") from None
        if len(data) > _MAX_MB << 20:
            raise InputError(f"{path}: unpacks to more than the limit of {_MAX_MB} MB")
    encoding = "utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    text = data.decode(encoding, errors="backslashreplace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _collected(path: Path, entries: Iterator[Entry], *, omits_zeros: bool) -> SolutionFile:
    values: dict[str, float] = {}
    lines: dict[str, int] = {}
    for number, name, word in entries:
        place = f"{path}: line {number}"
        value = _number(word)
        if value is None:
            raise InputError(f"{place}: expected a name and a number, found {name} {word}".strip())
        if values.setdefault(name, value) != value:
            raise InputError(f"{place}: {name} has another value on line {lines[name]}")
        lines[name] = number
    if not values and not omits_zeros:
        raise InputError(f"{path}: holds no values")
    return SolutionFile(values, lines, omits_zeros)


def _number(word: str) -> float | None:
    try:
        value = float(word)
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def _csv_entries(path: Path, text: str) -> Iterator[Entry]:
    """A row with no value is a column that is unknown."""
    reader = csv.reader(io.StringIO(text))
    try:
        rows = [(reader.line_num, row) for row in reader if any(map(str.strip, row))]
    except csv.Error as error:
        raise InputError(f"{path}: line {reader.line_num}: {error}") from None
    for position, (number, row) in enumerate(rows):
        if len(row) != 2:
            raise InputError(f"{path}: line {number}: expected name,value, with one comma")
        name, word = (cell.strip() for cell in row)
        is_heading = position == 0 and word.lower() == "value"
        if word and not is_heading:
            yield number, name, word


def _xml_entries(lines: list[Line]) -> Iterator[Entry]:
    """Of CPLEX's first solution, where a file holds several."""
    for number, line in lines:
        for element in _XML_VARIABLE.findall(line):
            attributes = dict(_XML_ATTRIBUTE.findall(element))
            yield number, unescape(attributes.get("name", "")), attributes.get("value", "")
        if "</variables>" in line:
            return


def _from_highs(path: Path, lines: list[Line]) -> SolutionFile:
    """A negative count marks its sparse form."""
    for position, (_, line) in enumerate(lines, 1):
        if heading := _HIGHS_COLUMNS.fullmatch(line):
            columns = lines[position : position + int(heading[2])]
            return _collected(path, _plain_entries(columns), omits_zeros=bool(heading[1]))
    raise InputError(f"{path}: holds no values")


def _cbc_entries(lines: list[Line]) -> Iterator[Entry]:
    """Each line begins with the column's number, after two stars if it is out of bounds."""
    shortened = [(number, re.sub(r"^[*\s]*\d+\s+", "", line)) for number, line in lines]
    return _plain_entries(shortened)


def _plain_entries(lines: list[Line]) -> Iterator[Entry]:
    for number, line in lines:
        name, word, *_ = *line.split(), ""
        yield number, name, word
