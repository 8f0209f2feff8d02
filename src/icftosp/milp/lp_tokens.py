"""Turns the text of an LP file into arrays of tokens.

A loop over the tokens would take ten times as long as a solver's reader, so all is done in bulk.
A word's kind follows from its *shape*, which is the word with 0 for each digit, and even a large
file has few shapes. A kind is one letter, which lets regular expressions serve as the grammar.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import compress, count, islice
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from icftosp.arrays import Flags, Floats, Indices
from icftosp.milp.words import Words, split_words

Scalar = TypeVar("Scalar", bound=np.generic)

# The kinds. A number or a name takes in the signs before it, and its letter is then a capital.
NUMBER = b"n"
SIGNED_NUMBER = b"N"
NAME = b"v"
SIGNED_NAME = b"V"
FREE_WORD = b"f"  # the name `free` among the bounds, where it may be a keyword
LABEL = b"l"
PLUS = b"+"
MINUS = b"-"
AT_MOST = b"<"
AT_LEAST = b">"
EQUAL = b"="
IMPLIES = b"i"
NONLINEAR = b"q"
STRAY = b"?"
HEADING = b"h"
END_OF_FILE = b"z"

NUMBERS = NUMBER + SIGNED_NUMBER
NAMES = NAME + SIGNED_NAME
SIGNS = PLUS + MINUS
RELATIONS = AT_MOST + AT_LEAST + EQUAL

_CHUNK_BYTES = 1 << 22
_TO_SHAPE = bytes.maketrans(b"123456789", b"000000000")

_DIGITS = rb"(?>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
_INFINITY = rb"(?i:inf(?:inity)?)"
_NAME_RUN = rb"[^\s+\-<>=:\[\]*^]*+"
_NAME = rb"[^\s\d.+\-<>=:\[\]*^]%b(?:\[[^\]\s]*\]%b)*" % (_NAME_RUN, _NAME_RUN)
_LABEL = rb"[^\s+\-<>=:][^\s<>=:]{0,999}+:"
_NONLINEAR = rb"[\[\]*^]"
_TOKEN = re.compile(
    rb"%b|%b|->|[-+]|[<>]=?|=[<>]?|%b(?!\.)|%b(?![^\s<>=])|%b|\S+|\n"
    % (_LABEL, _NONLINEAR, _DIGITS, _INFINITY, _NAME)
)
"""Finds the tokens where no spaces part them, as in `3x+y<=4`, and the newlines."""
_SPACE = re.compile(rb"\s")
_PLAIN_NAME = re.compile(_NAME)
_NAME_WITH_SIGN = re.compile(rb"%b(?:[-+]%b)+" % (_NAME, _NAME_RUN))


def _word_patterns(whole_words: bool) -> dict[bytes, bytes]:
    """For each kind, the words that are one token of it. The first that fits counts."""
    return {
        SIGNED_NUMBER: rb"[-+](?:%b|%b)" % (_DIGITS, _INFINITY),
        NUMBER: rb"%b|%b" % (_DIGITS, _INFINITY),
        PLUS: rb"\+",
        MINUS: rb"-",
        AT_MOST: rb"<=?|=<",
        AT_LEAST: rb">=?|=>",
        EQUAL: rb"=",
        IMPLIES: rb"->",
        NONLINEAR: _NONLINEAR,
        LABEL: rb".+:" if whole_words else _LABEL,
        NAME: rb".+" if whole_words else _NAME,
        STRAY: rb".+",
    }


def without_comments(text: bytes, *, whole_words: bool) -> bytes:
    """Keeps the lines. Also moves each colon up to its label."""
    comment = rb"\\(?<!\S\\).*" if whole_words else rb"\\.*"
    text = re.sub(comment, b"", text)
    if b" :" in text or b"\t:" in text:
        text = re.sub(rb"(?<![ \t])[ \t]++:", b":", text)
    return text


@dataclass(frozen=True, eq=False)
class Tokens:
    """One section, and then one token for what ends it: a heading, or the end of the file."""

    kinds: NDArray[np.uint8]
    word_ids: NDArray[np.int32]
    """Where a name stands in `names`, and any other word but a number in `others`."""
    values: Floats
    """Of a number, its value; of a name, 1 or -1."""
    lines: NDArray[np.int32]
    names: list[bytes]
    others: list[bytes]
    ending: bytes
    unscanned: bytes
    """The text of a section that is not made of these tokens."""

    def __len__(self) -> int:
        return len(self.kinds) - 1

    def are(self, kinds: bytes) -> Flags:
        return _are(self.kinds, kinds)

    def kind(self, position: int) -> bytes:
        return bytes([self.kinds[position]])

    def only(self, kept: Indices) -> "Tokens":
        return replace(
            self,
            kinds=self.kinds[kept],
            word_ids=self.word_ids[kept],
            values=self.values[kept],
            lines=self.lines[kept],
        )

    def text(self, position: int) -> bytes:
        if position == len(self):
            return self.ending
        if self.kind(position) in NUMBERS:
            return b"%.12g" % self.values[position]
        words = self.names if self.kind(position) in NAMES + FREE_WORD else self.others
        return words[int(self.word_ids[position])]


class _KindOfShape(dict[bytes, int]):
    def __init__(self, whole_words: bool) -> None:
        patterns = _word_patterns(whole_words)
        self._kinds = b"".join(patterns)
        self._pattern = re.compile(b"|".join(b"(%b)" % one for one in patterns.values()))

    def __missing__(self, shape: bytes) -> int:
        match = self._pattern.fullmatch(shape)
        assert match
        assert match.lastindex
        self[shape] = self._kinds[match.lastindex - 1]
        return self[shape]

    def of_words(self, text: bytes) -> NDArray[np.uint8]:
        shapes = split_words(text.translate(_TO_SHAPE))
        kinds = np.fromiter(map(self.__getitem__, shapes.samples.split()), np.uint8)
        return kinds[shapes.sample_of]

    def shapes(self, kind: bytes) -> list[bytes]:
        return [shape for shape, its_kind in self.items() if its_kind == ord(kind)]


class Scanner:
    """Takes a file piece by piece, and hands out the tokens of each section."""

    def __init__(self, *, whole_words: bool) -> None:
        self._kind_of = _KindOfShape(whole_words)
        self._id_of: defaultdict[bytes, int] = defaultdict(count().__next__)
        self._names: list[bytes] = []
        self._others: list[bytes] = []
        self._kinds: list[NDArray[np.uint8]] = []
        self._ids: list[NDArray[np.int32]] = []
        self._values: list[Floats] = []
        self._lines: list[NDArray[np.int32]] = []
        self._line = 0
        self._unscanned = b""
        self._spaces_its_signs = False
        self._split_at_sign: bytes | None = None

    def is_name(self, word: bytes) -> bool:
        return word in self._id_of

    def word_split_in_doubt(self) -> bytes | None:
        """One like `mill-east`, in a file that sets other signs apart."""
        return self._split_at_sign if self._spaces_its_signs else None

    def name_kept_whole(self) -> bytes | None:
        """One that would be several tokens but for `whole_words`."""
        odd = {shape for shape in self._kind_of.shapes(NAME) if not _PLAIN_NAME.fullmatch(shape)}
        if not odd:
            return None
        return next(word for word in self._names if word.translate(_TO_SHAPE) in odd)

    def scan(self, text: bytes, start: int, stop: int) -> None:
        """In chunks, since the work takes ten times the memory of the text."""
        while start < stop:
            space = _SPACE.search(text, start + _CHUNK_BYTES, stop)
            end = space.start() if space else stop
            self._store(*self._split(text[start:end]))
            self._line += text.count(b"\n", start, end)
            start = end

    def pass_on(self, text: bytes, start: int, stop: int) -> None:
        """In place of `scan`, to hand the text out as it is."""
        self._unscanned += text[start:stop]
        self._line += text.count(b"\n", start, stop)

    def section(self, heading: bytes | None) -> Tokens:
        """All that was scanned since the last section, up to this heading or the file's end."""
        ending = END_OF_FILE if heading is None else HEADING
        self._store(split_words(ending), np.frombuffer(ending, dtype=np.uint8))
        tokens = Tokens(
            kinds=_drained(self._kinds),
            word_ids=_drained(self._ids),
            values=_drained(self._values),
            lines=_drained(self._lines),
            names=self._names,
            others=self._others,
            ending=heading or b"",
            unscanned=self._unscanned,
        )
        self._unscanned = b""
        return _with_signs_taken_in(tokens)

    def _split(self, chunk: bytes) -> tuple[Words, NDArray[np.uint8]]:
        """At the spaces, and only if that leaves a word of several tokens, by the slow pattern."""
        words = split_words(chunk)
        kinds = self._kind_of.of_words(words.samples)
        self._spaces_its_signs |= bool(_are(kinds, SIGNS).any())
        is_glued = _are(kinds, STRAY)
        if not is_glued.any():
            return words, kinds
        if self._split_at_sign is None:
            glued = compress(words.samples.split(), is_glued.tobytes())
            self._split_at_sign = next(filter(_NAME_WITH_SIGN.fullmatch, glued), None)
        words = split_words(b" ".join(_TOKEN.findall(chunk)))
        return words, self._kind_of.of_words(words.samples)

    def _store(self, words: Words, kinds: NDArray[np.uint8]) -> None:
        """The kinds are those of the samples."""
        samples = words.samples.split()
        is_number = _are(kinds, NUMBERS)
        numbers = compress(samples, is_number.tobytes())
        values = np.ones(len(kinds))
        values[is_number] = np.fromiter(map(float, numbers), float)

        # Only a name must have the same id wherever it stands.
        ids = np.zeros(len(kinds), dtype=np.int32)
        is_name = _are(kinds, NAME)
        names = compress(samples, is_name.tobytes())
        ids[is_name] = np.fromiter(map(self._id_of.__getitem__, names), np.int32)
        new_names = list(islice(reversed(self._id_of), len(self._id_of) - len(self._names)))
        self._names.extend(reversed(new_names))

        is_other = ~is_number & ~is_name
        ids[is_other] = len(self._others) + np.arange(is_other.sum())
        self._others.extend(compress(samples, is_other.tobytes()))

        self._kinds.append(kinds[words.sample_of])
        self._values.append(values[words.sample_of])
        self._ids.append(ids[words.sample_of])
        self._lines.append((self._line + words.lines).astype(np.int32))


def _are(kinds: NDArray[np.uint8], wanted: bytes) -> Flags:
    is_wanted = np.zeros(len(kinds), dtype=bool)
    for kind in wanted:
        is_wanted |= kinds == kind
    return is_wanted


def _drained(pieces: list[NDArray[Scalar]]) -> NDArray[Scalar]:
    whole = np.concatenate(pieces)
    pieces.clear()
    return whole


def _with_signs_taken_in(tokens: Tokens) -> Tokens:
    """A sign remains only where no number or name follows it."""
    is_sign = tokens.are(SIGNS)
    odd_minuses_so_far = np.logical_xor.accumulate(tokens.are(MINUS))
    is_negated = np.zeros_like(is_sign)
    is_negated[~is_sign] = np.diff(odd_minuses_so_far[~is_sign], prepend=False)
    tokens.values[is_negated] *= -1

    after_sign = np.roll(is_sign, 1)
    tokens.kinds[after_sign & tokens.are(NUMBER)] = ord(SIGNED_NUMBER)
    tokens.kinds[after_sign & tokens.are(NAME)] = ord(SIGNED_NAME)
    is_taken_in = is_sign & np.roll(tokens.are(NUMBERS + NAMES + SIGNS), -1)
    return tokens.only(np.flatnonzero(~is_taken_in))
