"""One column's meaning and unit: from its heading, or from what `--column` says of it."""

import itertools
import re
import shlex
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache

from icftosp.books.sheet import Cell, Row, column_letters
from icftosp.books.units import Unit, unit_of, words_of
from icftosp.books.vocabulary import ORDERS, SETUPS, TESTERS, Meaning, Vocabulary
from icftosp.errors import InputError

IGNORE = "ignore"
_MEANINGS = {**ORDERS, **SETUPS, **TESTERS}
_TAKES_VALUES = ("must-run", "hold", "status", "tester-status")
_MOST_WORDS = 12
# What may follow a name and says nothing of its unit: "(Y/N)", "(DD/MM/YYYY)", and a plural "(s)" or "#".
_HINT = re.compile(
    r"\(\s*(y(es)?\s*/\s*no?|是/否|[ymd]{1,4}([-/.][ymd]{1,4}){1,2}( h+:mm)?)\s*\)", re.IGNORECASE
)
_STEP = 10
"""What each liberty taken with a heading adds to its tier."""


@dataclass(frozen=True)
class Column:
    heading: Cell
    meaning: str
    unit: Unit = field(default_factory=Unit)
    rank: tuple[int, bool] = (-1, False)
    """Of two columns with one meaning, the lower is the clearer."""
    values: tuple[str, ...] = ()
    """Those that the user has listed as meaning yes, or as fit to plan."""

    @property
    def mapped(self) -> bool:
        return self.rank[0] < 0

    @property
    def tier(self) -> int:
        return self.rank[0] % _STEP

    def of(self, row: Row) -> Cell:
        return row.at(self.heading.column)


def option(heading: Cell, meaning: str) -> str:
    name = " ".join(heading.text.split()) or column_letters(heading.column)
    return f"--column {shlex.quote(f'{name}={meaning}')}"


def mapped_column(heading: Cell, text: str) -> Column:
    meaning, _, rest = (part.strip() for part in text.partition(":"))
    if meaning not in (*_MEANINGS, IGNORE):
        choices = ", ".join([*_MEANINGS, IGNORE])
        raise InputError(f"--column: unknown meaning {meaning!r}; choose from {choices}")
    if meaning in _TAKES_VALUES:
        return Column(
            heading,
            meaning,
            values=tuple(value.strip() for value in rest.split(",") if value.strip()),
        )
    if meaning == IGNORE:
        return Column(heading, meaning)
    unit = unit_of(words_of(rest)) if rest else _own_unit(heading, meaning)
    if not (fitting := _fitted(unit, _MEANINGS[meaning])):
        raise InputError(f"--column: {rest!r} is no unit for the {meaning}")
    return Column(heading, meaning, fitting)


def _own_unit(heading: Cell, meaning: str) -> Unit:
    """Where the option gives no unit, the heading's holds: "FT (sec)=time" must not become minutes."""
    entry = _MEANINGS[meaning]
    if not entry.units:
        return Unit()
    if known := read_heading(heading, {meaning: entry}):
        return known.unit if known.meaning == meaning else Unit()
    for text in re.findall(r"[(\[]([^)\]]+)", unicodedata.normalize("NFKC", heading.text)):
        if (unit := unit_of(words_of(text))) and not _fitted(unit, entry):
            raise InputError(
                f"--column: {text!r} in {heading.text!r} is no unit for the {meaning}; "
                f"give one from --help, as with {option(heading, f'{meaning}:UNIT')}"
            )
    words = words_of(heading.text)[-_MOST_WORDS:]
    spans = sorted(
        itertools.combinations(range(len(words) + 1), 2),
        key=lambda span: (span[0] - span[1], -span[0]),
    )
    units = (_fitted(unit_of(words[first:last]), entry) for first, last in spans)
    return next((unit for unit in units if unit and unit.parts), Unit())


def _fitted(unit: Unit | None, meaning: Meaning) -> Unit | None:
    """The unit as this meaning takes it, if it does. "Cost (K pcs)" is for each thousand pieces."""
    if unit and unit.counts and "per_pieces" in meaning.units:
        unit = replace(unit, scale=None, per_pieces=unit.scale, counts=False)
    return unit if unit and unit.parts <= set(meaning.units.split()) else None


def read_heading(cell: Cell, vocabulary: Vocabulary) -> Column | None:
    return min(_readings(cell, vocabulary), key=lambda reading: reading.rank, default=None)


def _readings(cell: Cell, vocabulary: Vocabulary) -> Iterator[Column]:
    """Each way to take some words for a name and the rest for its unit. A heading may stand in two languages."""
    if cell.number is not None or len(cell.text) > 100 or not re.search(r"[^\W\d]", cell.text):
        return
    text = _HINT.sub("", unicodedata.normalize("NFKC", cell.text)).replace("C/O", "Changeover")
    versions = [text]
    if re.search("[a-zA-Z]{2}", text) and not text.isascii():
        versions += [
            re.sub(r"[^\x00-\x7f]+(?![^(]*[)])", " ", text),
            re.sub(r"[A-Za-z.]+(?![^(]*[)])", " ", text),
        ]
    for number, version in enumerate(versions):
        words = words_of(version.strip(" /") if number else version)[:_MOST_WORDS]
        for meaning, entry in vocabulary.items():
            for name, unit, liberties, unusual in _splits(words, entry):
                is_share = bool(unit.percent) and meaning == "profit"
                if found := _look_up(
                    name, unit, entry._replace(units="percent") if is_share else entry
                ):
                    tier = found[0] + _STEP * (bool(number or found[1].per_lot) + 2 * liberties)
                    yield Column(cell, "margin" if is_share else meaning, found[1], (tier, unusual))


def _splits(words: list[str], meaning: Meaning) -> Iterator[tuple[str, Unit, int, bool]]:
    """A name, its unit, how many words around the name were passed over, and whether the unit is an unusual one."""
    for start in _cuts(words, meaning.before):
        rest = words[start:]
        for first, last in itertools.combinations_with_replacement(range(len(rest) + 1), 2):
            # A name alone is all that a text column has, but for the plural in "Tester(s)".
            if not meaning.units and (first or rest[last:] not in ([], ["s"])):
                continue
            if (unit := unit_of(rest[:first], rest[last:]) if meaning.units else Unit()) is None:
                continue
            unusual = bool(unit.parts - {"minutes", "currency"}) or any(
                word != "unit" for word in rest[:first]
            )
            named = rest[first:last]
            for begin in _cuts(named, meaning.before) if first else [0]:
                for end in range(len(named), begin, -1) if named else [0]:
                    if _any_of(meaning.after).fullmatch("".join(named[end:])):
                        yield (
                            "".join(named[begin:end]),
                            unit,
                            bool(start or begin) + (end < len(named)),
                            unusual,
                        )


def _cuts(words: list[str], passed_over: str) -> list[int]:
    """The places before which stand only such words."""
    return [
        cut
        for cut in range(len(words) or 1)
        if _any_of(passed_over).fullmatch("".join(words[:cut]))
    ]


@cache
def _any_of(words: str) -> re.Pattern[str]:
    return re.compile(f"({'|'.join(words.split())}){{0,3}}")


def _look_up(name: str, written: Unit, meaning: Meaning) -> tuple[int, Unit] | None:
    """The name's tier, and the unit with what the name implies."""
    if not (unit := _fitted(written, meaning)):
        return None
    if (unit.minutes or unit.per_minutes or unit.clock) and (
        name or "-"
    ) in meaning.with_unit.split():
        return len(meaning.tiers), unit
    for text, names in meaning.implied.items():
        if name in names.split() and (implied := unit_of(words_of(text))):
            per_lot = None if unit.each or unit.per_pieces else implied.per_lot
            return len(meaning.tiers), replace(
                unit, minutes=unit.minutes or implied.minutes, per_lot=per_lot
            )
    return next(
        ((tier, unit) for tier, names in enumerate(meaning.tiers) if name in names.split()), None
    )
