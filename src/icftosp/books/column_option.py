"""What `--column` says of a column."""

import re
import unicodedata
from itertools import combinations

from icftosp.books.column_names import MOST_WORDS, fitted, read_heading
from icftosp.books.columns import IGNORE, Column, Evidence, Pinned, Rank, option
from icftosp.books.sheet import Cell
from icftosp.books.units import Unit, unit_of, words_of
from icftosp.books.vocabulary.floor import CALENDAR, RUNNING_LOTS, SETUP_RULES
from icftosp.books.vocabulary.headings import ORDERS, SETUPS, TESTERS, Meaning
from icftosp.errors import InputError

_MEANINGS = {**ORDERS, **RUNNING_LOTS, **SETUP_RULES, **SETUPS, **CALENDAR, **TESTERS}
_TAKES_VALUES = ("must-run", "hold", "status", "tester-status", "attribute")
_IN_BRACKETS = re.compile(r"[(\[]([^)\]]+)")


def mapped_column(heading: Cell, text: str) -> Column:
    """`text` is MEANING, MEANING:UNIT or MEANING:VALUES."""
    meaning, _, detail = map(str.strip, text.partition(":"))
    meaning = meaning.rstrip(".,;")  # pasted with the end of the sentence that advised it
    rank = Rank(Evidence.LAYOUT if isinstance(text, Pinned) else Evidence.OPTION)
    if meaning == IGNORE:
        return Column(heading, meaning, rank)
    if meaning not in _MEANINGS:
        choices = ", ".join([*_MEANINGS, IGNORE])
        raise InputError(f"--column: unknown meaning {meaning!r}; choose from {choices}")
    if meaning in _TAKES_VALUES:
        values = tuple(value.strip() for value in detail.split(",") if value.strip())
        return Column(heading, meaning, rank, values=values)
    written = unit_of(words_of(detail)) if detail else _own_unit(heading, meaning)
    unit = fitted(written, _MEANINGS[meaning])
    if not unit:
        raise InputError(f"--column: {detail!r} is no unit for the {meaning}")
    return Column(heading, meaning, rank, unit)


def _own_unit(heading: Cell, meaning: str) -> Unit:
    """Where the option gives no unit, the heading's holds: "FT (sec)=time" is not in minutes."""
    entry = _MEANINGS[meaning]
    if not entry.units:
        return Unit()
    if known := read_heading(heading, {meaning: entry}):
        return known.unit if known.meaning == meaning else Unit()
    for text in _IN_BRACKETS.findall(unicodedata.normalize("NFKC", heading.text)):
        unit = unit_of(words_of(text))
        if unit and not fitted(unit, entry):
            raise InputError(
                f"--column: {text!r} in {heading.text!r} is no unit for the {meaning}; "
                f"give one from --help, as with {option(heading, _with_usual_unit(meaning))}"
            )
    return longest_unit(words_of(heading.text)[-MOST_WORDS:], entry)


def _with_usual_unit(meaning: str) -> str:
    units = _MEANINGS[meaning].units.split()
    examples = {"minutes": "min", "per_minutes": "/h", "per_lot": "/unit", "percent": "%"}
    return f"{meaning}:{next((examples[part] for part in examples if part in units), 'pcs')}"


def longest_unit(words: list[str], meaning: Meaning) -> Unit:
    """From the longest run of words that spells one, and of two as long from the later."""
    spans = [range(first, last) for first, last in combinations(range(len(words) + 1), 2)]
    spans.sort(key=lambda span: (len(span), span.start), reverse=True)
    for span in spans:
        unit = fitted(unit_of(words[span.start : span.stop]), meaning)
        if unit and unit.parts:
            return unit
    return Unit()
