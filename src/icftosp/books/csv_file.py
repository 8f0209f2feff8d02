"""A CSV file as a sheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from icftosp.books.sheet import MAX_ROWS, Sheet, grid_rows
from icftosp.errors import InputError
from icftosp.problem.instance import MAX_ORDERS

_DELIMITERS = "\t;,|"
"""Of two that fit equally, the earlier is taken."""
_DELIMITER_HINT = re.compile(r'"?sep=(?P<delimiter>.)"?[\r\n]')  # as Excel reads it
_END_OF_FILLED_LINE = re.compile(r"\S[ \t]*\r?$", re.MULTILINE)
_SAMPLE_ROWS = 200


def csv_sheet(path: Path, text: str) -> Sheet:
    if _has_too_many_rows(text):
        raise InputError(f"{path}: more than the limit of {MAX_ORDERS:,} rows")
    try:
        delimiter = _delimiter(text)
        records = map(_without_formats, _records(text, delimiter))
        rows = grid_rows(str(path), records)
        if _DELIMITER_HINT.match(text):
            rows = rows[1:]
        return Sheet(str(path), path.stem, rows, delimiter)
    except InputError:
        raise
    except (csv.Error, ValueError) as error:
        raise InputError(f"{path}: not readable as CSV: {error}") from None


def _has_too_many_rows(text: str) -> bool:
    lines = max(text.count("\n"), text.count("\r"))
    if lines > 2 * MAX_ROWS:  # a blank line may follow each row
        return True
    return len(_END_OF_FILLED_LINE.findall(text)) > MAX_ROWS


def _delimiter(text: str) -> str:
    if hint := _DELIMITER_HINT.match(text):
        return hint["delimiter"]
    return max(_DELIMITERS, key=lambda delimiter: _regular_uses(text, delimiter))


def _regular_uses(text: str, delimiter: str) -> int:
    """How often it stands in rows of one width."""
    sample = islice(_records(text, delimiter), _SAMPLE_ROWS)
    rows_by_width = Counter(len(record) for record in sample if len(record) > 1)
    return max(((width - 1) * rows for width, rows in rows_by_width.items()), default=0)


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)


def _without_formats(record: list[str]) -> list[tuple[str, None]]:
    return [(text, None) for text in record]
