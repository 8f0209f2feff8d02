"""Test types as combinations of attributes, and the setups between them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

from icftosp.books.columns import IGNORE, Column, Evidence, Rank
from icftosp.books.floor.setup_rules import ANY, BLANK, Attribute, state_key, value_key
from icftosp.books.headings import Header
from icftosp.books.options import Findings
from icftosp.books.setups import FORBIDDEN, Setups
from icftosp.books.sheet import Row
from icftosp.books.units import plain, words_of
from icftosp.books.vocabulary.floor import CURRENT
from icftosp.errors import InputError
from icftosp.problem.instance import MAX_TYPES
from icftosp.prose import listed

ATTRIBUTE = "attribute"
"""The meaning of a column that holds one. The column's `values` are the attribute's name."""
_JOINT = " / "
_IDLE = "Idle"
_LONGEST_NAME = 190
_AROUND_A_NAME = re.compile(rf"^{CURRENT.pattern}|[(\[].*")
_PUNCTUATION = re.compile(r"[ _°]|(?<=[^\W\d])-|\.$")  # -40 is not 40, nor 1.5 15
_BETWEEN_VALUES = re.compile(r"[,;/|、]| or ")

State = tuple[str, ...]
"""The key of each attribute's value."""


@dataclass
class AttributeSetups(Setups):
    """Its types are added as the testers and the orders are read. Each name is its own key."""

    attributes: list[Attribute] = field(default_factory=list)
    _states: dict[str, State] = field(default_factory=dict)
    _names: dict[State, str] = field(default_factory=dict)

    def _claimed(self, header: Header) -> Header:
        """The header, with the attributes' columns taken from whatever else they could mean."""
        found = (_column_of(attribute, header) for attribute in self.attributes)
        columns = list(filter(None, found))
        taken = {column.heading.column for column in columns}
        candidates = {}
        for meaning, others in header.candidates.items():
            kept = [other for other in others if other.heading.column not in taken]
            if kept and meaning != ATTRIBUTE:
                candidates[meaning] = kept
        if columns:
            candidates[ATTRIBUTE] = columns
        return replace(header, candidates=candidates)

    def _missing_from(self, header: Header) -> list[str]:
        present = {column.values[0] for column in header.every(ATTRIBUTE)}
        return [attribute.name for attribute in self.attributes if attribute.name not in present]

    def order_header(self, header: Header) -> Header:
        header = self._claimed(header)
        for name in self._missing_from(header):
            fault = header.lacks(name, f"{ATTRIBUTE}:{name}")
            raise InputError(f"{fault}. It is an attribute of the rules in {self.place}")
        for one, other in combinations(header.every(ATTRIBUTE), 2):
            if one.heading == other.heading:
                raise InputError(
                    f"{self.place}: {one.values[0]!r} and {other.values[0]!r} both stand for the "
                    f'orders\' column "{one.heading.text}", so its change would count twice; '
                    "spell them alike"
                )
        return header

    def tester_header(self, header: Header, findings: Findings) -> Header:
        """A current type says nothing of the attributes, and so loses its meaning."""
        header = self._claimed(header)
        header.candidates.pop("current-type", None)
        if missing := self._missing_from(header):
            findings.notes.append(
                f"The testers have no column for {listed(missing)}, "
                "so each takes that change for its first lot, unless one is running on it."
            )
        return header

    def order_type(self, header: Header, row: Row) -> str:
        for column in header.every(ATTRIBUTE):
            if state_key(column.of(row).text) == BLANK:
                cause = f"the {column.values[0]} is missing; write None if the lot needs none"
                raise header.fault(column, row, cause)
        return self.type_in(header, row) or self.initial(None)

    def type_in(self, header: Header, row: Row) -> str | None:
        """What a tester is set up for. None if the row says nothing of it."""
        texts = {column.values[0]: column.of(row).text for column in header.every(ATTRIBUTE)}
        if not any(texts.values()):
            return None
        name = self._add([texts.get(attribute.name, BLANK) for attribute in self.attributes])
        if len(self.names) > MAX_TYPES:
            raise InputError(
                f"{header.sheet.place}: row {row.number}: more than the limit of "
                f"{MAX_TYPES:,} combinations of attributes"
            )
        return name

    def initial(self, given: str | None) -> str:
        """The type that --initial names, or the blank state."""
        if given is None or state_key(given) == BLANK:
            return self._add([BLANK] * len(self.attributes))
        if key := self.find(given):
            return key
        texts = [text.strip() for text in given.split(_JOINT.strip())]
        if len(texts) != len(self.attributes):
            form = _JOINT.join(attribute.name for attribute in self.attributes)
            raise InputError(f"--initial: with setup rules, give {_IDLE} or the values of {form}")
        return self._add(texts)

    def _add(self, texts: Sequence[str]) -> str:
        state = tuple(map(state_key, texts))
        if state in self._names:
            return self._names[state]
        shown = [
            attribute.values.setdefault(key, text) if key else "?"
            for attribute, key, text in zip(self.attributes, state, texts, strict=True)
        ]
        name = _JOINT.join(shown)[:_LONGEST_NAME] if any(state) else _IDLE
        if name in self.names:
            name += f" ({len(self.names) + 1})"
        self.names[name] = name
        self._names[state] = name
        self._states[name] = state
        return name

    def _differences(self, source: str, target: str) -> Iterator[tuple[Attribute, str, str]]:
        values = zip(self.attributes, self._states[source], self._states[target], strict=True)
        return ((attribute, old, new) for attribute, old, new in values if old != new and new)

    def time(self, source: str, target: str, *, needed: bool) -> float:
        if not needed:
            return 0.0
        total = 0.0
        for attribute, old, new in self._differences(source, target):
            minutes = attribute.minutes(old, new)
            if minutes is None:
                minutes = self._default_for(attribute, old, new)
                self.defaulted.add((source, target))
            total += minutes
        return min(total, FORBIDDEN)

    def _default_for(self, attribute: Attribute, old: str, new: str) -> float:
        if self.default is None:
            raise InputError(
                f"{self.place}: no rule fits {attribute.change(old, new)}; add one, "
                f"such as {attribute.name},{ANY},{ANY} with its time, or give --default-setup"
            )
        return self.default

    def changed(self, source: str, target: str) -> list[str]:
        """The names of the attributes that a changeover changes."""
        return [attribute.name for attribute, _, _ in self._differences(source, target)]

    def warn_of_spellings(self, findings: Findings) -> None:
        for attribute in self.attributes:
            _warn_of_near_twins(attribute, findings)
            _tell_of_unmet_values(attribute, findings)


def _tell_of_unmet_values(attribute: Attribute, findings: Findings) -> None:
    """Rules for Hot and Room do nothing for a book that says 125C and 25C."""
    named = {key for pair in attribute.rules for key in pair} - {ANY, BLANK}
    unmet = sorted(named - attribute.values.keys())
    if not unmet:
        return
    none_is_met = len(unmet) == len(named) and len(attribute.values) > 1
    suspect = unmet if none_is_met else [key for key in unmet if _is_nearly_met(key, attribute)]
    if suspect:
        findings.warnings.append(
            f"{attribute.place}: the rules for {attribute.name} name {listed(map(repr, suspect))}, "
            f"but the book has {listed(attribute.values.values())}. Spell them alike, with one "
            "value in a cell, or those rules do not apply."
        )
    else:
        findings.notes.append(
            f"The rules for {attribute.name} also name {listed(map(repr, unmet))}, "
            "which no planned order and no tester has."
        )


def _is_nearly_met(key: str, attribute: Attribute) -> bool:
    """As "125°C" is by 125C, and "Hot, Cold" by Hot."""
    known = {_PUNCTUATION.sub("", value) for value in attribute.values}
    return any(_PUNCTUATION.sub("", part) in known for part in _BETWEEN_VALUES.split(key))


def _warn_of_near_twins(attribute: Attribute, findings: Findings) -> None:
    """Between "K-1" and "K1" the plan would make a changeover for nothing."""
    spellings: dict[str, list[str]] = {}
    for key, text in attribute.values.items():
        spellings.setdefault(_PUNCTUATION.sub("", key), []).append(repr(text))
    for texts in spellings.values():
        if len(texts) > 1:
            findings.warnings.append(
                f"{listed(texts)} were taken for different values of {attribute.name}. "
                "If they are one, spell them alike."
            )


def _column_of(attribute: Attribute, header: Header) -> Column | None:
    for column in header.every(ATTRIBUTE):
        told = column.values[0] if column.values else column.heading.text
        if value_key(told) == value_key(attribute.name):
            return replace(column, values=(attribute.name,))
    ignored = {column.heading.column for column in header.every(IGNORE, ATTRIBUTE)}
    headings = [cell for cell in header.row.cells.values() if cell.column not in ignored]
    alike = [cell for cell in headings if value_key(cell.text) == value_key(attribute.name)]
    alike += [cell for cell in headings if _bare(cell.text) == _bare(attribute.name) != ""]
    if not alike:
        return None
    return Column(alike[0], ATTRIBUTE, Rank(Evidence.HEADING), values=(attribute.name,))


def _bare(heading: str) -> str:
    """The same for "Load board", "Loadboard (ID)" and "Current load board"."""
    return "".join(words_of(_AROUND_A_NAME.sub("", plain(heading))))
