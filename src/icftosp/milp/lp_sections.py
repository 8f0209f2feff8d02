"""What each section of an LP file adds to the model. All its statements are read at once."""

import re
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from icftosp.arrays import Flags, Floats, Indices
from icftosp.milp import lp_grammar as grammar
from icftosp.milp import lp_logic
from icftosp.milp.dialects import Writer
from icftosp.milp.lp_tokens import (
    AT_LEAST,
    AT_MOST,
    FREE_WORD,
    LABEL,
    NAME,
    NAMES,
    NUMBERS,
    RELATIONS,
    Tokens,
)
from icftosp.milp.original import Draft
from icftosp.milp.quoting import quoted
from icftosp.milp.stated_logic import StatedIndicator, StatedSet

_NO_COLUMN = -1


class _Terms(NamedTuple):
    names: Indices
    coefficients: Floats
    constants: Indices


class SectionReader:
    def __init__(self, text: bytes, writer: Writer) -> None:
        self.draft = Draft()
        self._text = text
        self._writer = writer
        self._column_of_word = np.empty(0, dtype=np.intp)
        self._sets: list[lp_logic.NamedSet] = []
        self._binaries: list[Indices] = []
        self._thresholds: list[tuple[Indices, Floats]] = []

    def objective(self, tokens: Tokens) -> None:
        grammar.require(tokens, grammar.OBJECTIVE)
        terms = _terms(tokens, tokens.are(NUMBERS))
        columns = self._columns(tokens, terms.names)
        np.add.at(np.asarray(self.draft.cost), columns, terms.coefficients)
        self.draft.constant = sum(tokens.values[terms.constants].tolist(), 0.0)

    def rows(self, tokens: Tokens) -> None:
        tokens = self._without_sets(tokens)
        tokens, switches = lp_logic.without_switches(tokens)
        borders = grammar.statements(tokens, grammar.ROW, are_rows=True)
        starts = borders[:-1]
        right_sides = borders[1:] - 1
        row_count = len(starts)
        row_of = np.repeat(np.arange(row_count), np.diff(borders))

        is_number = tokens.are(NUMBERS)
        is_number[right_sides] = False
        terms = _terms(tokens, is_number)

        # A row such as 2 <= x + y <= 5 has a second relation, with a side to the left of it.
        is_left_relation = tokens.are(RELATIONS)
        is_left_relation[right_sides - 1] = False
        left_relations = np.flatnonzero(is_left_relation)
        ranged = row_of[left_relations]
        sum_starts = starts.copy()
        sum_starts[ranged] = left_relations
        is_left_side = terms.constants < sum_starts[row_of[terms.constants]]

        def totals(numbers: Indices) -> Floats:
            by_row = np.zeros(row_count)
            np.add.at(by_row, row_of[numbers], tokens.values[numbers])
            return by_row

        self._refuse_names_like_numbers(tokens, terms.constants[~is_left_side])
        left_sides = totals(terms.constants[is_left_side])[ranged]
        constants = totals(terms.constants[~is_left_side])

        lower = np.full(row_count, -np.inf)
        upper = np.full(row_count, np.inf)
        _narrow(lower, upper, ranged, _reversed(tokens.kinds[left_relations]), left_sides)
        relations = tokens.kinds[right_sides - 1]
        _narrow(lower, upper, np.arange(row_count), relations, tokens.values[right_sides])

        first_row = len(self.draft.row_names)
        names = _row_names(tokens, starts, first_row)
        self.draft.add_rows(names, lower - constants, upper - constants)
        columns = self._columns(tokens, terms.names)
        self.draft.add_entries(first_row + row_of[terms.names], columns, terms.coefficients)
        if switches:
            rows = first_row + switches.rows(tokens, starts)
            self._add_indicators(switches, rows)

    def sets(self, tokens: Tokens) -> None:
        first_line = int(tokens.lines[-1]) - tokens.unscanned.count(b"\n")
        self._sets += lp_logic.sets_in_section(tokens.unscanned, first_line)

    def bounds(self, tokens: Tokens) -> None:
        _mark_free(tokens)
        starts = grammar.statements(tokens, grammar.BOUND)[:-1]
        is_free = np.zeros(len(tokens.kinds), dtype=bool)
        is_free[starts + 1] = tokens.are(FREE_WORD)[starts + 1]

        # Each relation stands between a column and a number, and each `free` after a column.
        at = np.flatnonzero(tokens.are(RELATIONS) | is_free)
        number_first = tokens.are(NUMBERS)[at - 1]
        columns = self._columns(tokens, np.where(number_first, at + 1, at - 1))
        values = tokens.values[np.where(number_first, at - 1, at + 1)]
        relations = np.where(number_first, _reversed(tokens.kinds[at]), tokens.kinds[at])
        # CBC writes `x <= 5`, then `x Free`, and means both.
        relations[is_free[at]] = ord(AT_LEAST)
        values[is_free[at]] = -np.inf

        draft = self.draft
        _narrow(np.asarray(draft.lower), np.asarray(draft.upper), columns, relations, values)
        np.asarray(draft.lower_stated)[columns[relations != ord(AT_MOST)]] = True

    def integers(self, tokens: Tokens) -> None:
        columns = self._listed(tokens, grammar.statements(tokens, grammar.LISTED_COLUMN))
        np.asarray(self.draft.integer)[columns] = True

    def binaries(self, tokens: Tokens) -> None:
        columns = self._listed(tokens, grammar.statements(tokens, grammar.LISTED_COLUMN))
        np.asarray(self.draft.integer)[columns] = True
        self._binaries.append(columns)

    def semis(self, tokens: Tokens) -> None:
        self._declare_semis(tokens)

    def semi_integers(self, tokens: Tokens) -> None:
        columns = self._declare_semis(tokens)
        np.asarray(self.draft.integer)[columns] = True

    def close(self) -> None:
        """Applies what must wait for the bounds, since the sections may come in any order."""
        lp_logic.add_sets(self.draft, self._sets)
        lower = np.asarray(self.draft.lower)
        upper = np.asarray(self.draft.upper)
        for columns, thresholds in self._thresholds:
            bounded = columns[lower[columns] != 0]
            if len(bounded):
                name = list(self.draft.columns)[bounded[0]]
                raise ValueError(
                    f"column {quoted(name)} has both a lower bound and a semi-continuous "
                    "threshold; keep one of them"
                )
            lower[columns] = thresholds
            np.asarray(self.draft.lower_stated)[columns] = True
        for columns in self._binaries:
            lower[columns] = np.maximum(lower[columns], 0)
            upper[columns] = np.minimum(upper[columns], 1)

    def _without_sets(self, tokens: Tokens) -> Tokens:
        """Xpress writes a set among the rows, as `name: x + 2 y = S1`."""
        ends = lp_logic.mark_set_kinds(tokens)
        if not len(ends):
            return tokens
        is_kept = np.ones(len(tokens.kinds), dtype=bool)
        for start, end in zip(lp_logic.row_starts(tokens, ends), ends, strict=True):
            is_kept[start : end + 1] = False
            row = tokens.only(np.arange(start, end + 2))
            grammar.require(row, grammar.SET_AS_ROW)
            row = row.only(np.arange(end - start))
            terms = _terms(row, row.are(NUMBERS))
            name = row.text(0)[:-1] if row.kind(0) == LABEL else b""
            stated = StatedSet(name, int(tokens.values[end]), int(row.lines[0]))
            names = [row.text(position) for position in terms.names]
            members = list(zip(names, terms.coefficients.tolist(), strict=True))
            self._sets.append(lp_logic.NamedSet(stated, members))
        return tokens.only(np.flatnonzero(is_kept))

    def _add_indicators(self, switches: lp_logic.Switches, rows: Indices) -> None:
        tokens = switches.tokens
        columns = self._columns(tokens, switches.names)
        values = tokens.values[switches.names + 2]
        fields = (rows, columns, values, tokens.lines[switches.names])
        self.draft.indicators += map(StatedIndicator, *(field.tolist() for field in fields))

    def _declare_semis(self, tokens: Tokens) -> Indices:
        borders = grammar.statements(tokens, grammar.SEMI_COLUMN)
        columns = self._listed(tokens, borders)
        np.asarray(self.draft.semi)[columns] = True
        has_threshold = np.diff(borders) > 1
        thresholds = tokens.values[borders[1:][has_threshold] - 1]
        self._thresholds.append((columns[has_threshold], thresholds))
        return columns

    def _listed(self, tokens: Tokens, borders: Indices) -> Indices:
        """The column that opens each statement."""
        starts = borders[:-1]
        known = len(self.draft.columns)
        columns = self._columns(tokens, starts)
        for position in starts[columns >= known]:
            word = tokens.text(position)
            if word in self._words_like_headings:  # a misspelt one, most likely
                line = tokens.lines[position]
                raise ValueError(f"line {line}: {quoted(word)} is no column and no section")
        return columns

    @cached_property
    def _words_like_headings(self) -> set[bytes]:
        """Those that stand alone at the margin."""
        return set(re.findall(rb"\n([a-zA-Z]++)[^\S\n]*+(?=\n)", self._text))

    def _columns(self, tokens: Tokens, names: Indices) -> Indices:
        """The columns of these tokens. New ones are added in the order in which they come."""
        unseen_words = len(tokens.names) - len(self._column_of_word)
        self._column_of_word = np.append(self._column_of_word, np.full(unseen_words, _NO_COLUMN))
        ids = tokens.word_ids[names]
        first_use = np.full(len(tokens.names), len(ids))
        np.minimum.at(first_use, ids, np.arange(len(ids)))
        is_new = (first_use < len(ids)) & (self._column_of_word == _NO_COLUMN)
        new_ids = ids[np.sort(first_use[is_new])]
        self._column_of_word[new_ids] = len(self.draft.columns) + np.arange(len(new_ids))
        self.draft.add_columns([tokens.names[word_id] for word_id in new_ids.tolist()])
        return self._column_of_word[ids]

    def _refuse_names_like_numbers(self, tokens: Tokens, constants: Indices) -> None:
        """No row adds infinity, and a writer that lets any word be a name adds no constant."""
        values = tokens.values[constants]
        is_wrong = values != 0 if self._writer.whole_words else np.isinf(values)
        if is_wrong.any():
            position = constants[is_wrong.argmax()]
            raise ValueError(
                f"line {tokens.lines[position]}: {quoted(tokens.text(position))} could be a "
                "number or a column; rename the column, or move the number to the right-hand side"
            )


def _terms(tokens: Tokens, is_number: Flags) -> _Terms:
    """A number is a coefficient if a name without a sign follows it, and otherwise a constant."""
    is_coefficient = is_number & np.roll(tokens.are(NAME), -1)
    names = np.flatnonzero(tokens.are(NAMES))
    has_coefficient = is_coefficient[names - 1]
    coefficients = tokens.values[np.where(has_coefficient, names - 1, names)]
    return _Terms(names, coefficients, np.flatnonzero(is_number & ~is_coefficient))


def _row_names(tokens: Tokens, starts: Indices, first_row: int) -> list[bytes]:
    """Each row's label without its colon, or else R and the row's number."""
    has_label = tokens.are(LABEL)[starts]
    label_ids = tokens.word_ids[starts[has_label]].tolist()
    unlabelled = np.flatnonzero(~has_label)
    names = np.empty(len(starts), dtype=object)
    names[has_label] = [tokens.others[label_id][:-1] for label_id in label_ids]
    names[unlabelled] = [b"R%d" % number for number in (first_row + unlabelled + 1).tolist()]
    return list(names)


def _mark_free(tokens: Tokens) -> None:
    names = np.flatnonzero(tokens.are(NAME))
    after_name = names[1:][np.diff(names) == 1]
    ids = tokens.word_ids[after_name]
    distinct = set(ids.tolist())
    spellings = [word_id for word_id in distinct if tokens.names[word_id].lower() == b"free"]
    tokens.kinds[after_name[np.isin(ids, spellings)]] = ord(FREE_WORD)


def _reversed(relations: NDArray[np.uint8]) -> NDArray[np.uint8]:
    swap = bytes.maketrans(AT_MOST + AT_LEAST, AT_LEAST + AT_MOST)
    return np.frombuffer(relations.tobytes().translate(swap), dtype=np.uint8)


def _narrow(
    lower: Floats, upper: Floats, places: Indices, relations: NDArray[np.uint8], values: Floats
) -> None:
    """Of two values for one place, the later counts."""
    sets_lower = relations != ord(AT_MOST)
    lower[places[sets_lower]] = values[sets_lower]
    sets_upper = relations != ord(AT_LEAST)
    upper[places[sets_upper]] = values[sets_upper]
