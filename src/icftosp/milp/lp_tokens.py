"""Turns the text of an LP file into arrays of tokens.

A loop over the tokens would take ten times as long as a solver's reader. So each distinct word is
looked at once, and all else is done on arrays. A token's kind is one letter, which lets a regular
expression over the letters serve as the grammar.
"""

import re
from array import array
from collections import defaultdict
from dataclasses import dataclass
from itertools import count, islice

import numpy as np
from numpy.typing import NDArray

from icftosp.arrays import Flags, Floats

# The kinds. A number or a name takes in the signs before it, and its letter is then a capital.
NUMBER = b"n"
SIGNED_NUMBER = b"N"
NAME = b"v"
SIGNED_NAME = b"V"
LABEL = b"l"
SIGN = b"s"
AT_MOST = b"<"
AT_LEAST = b">"
EQUAL = b"="
NONLINEAR = b"q"
STRAY = b"?"
HEADING = b"h"
END_OF_FILE = b"z"
_NEWLINE = b"/"

NUMBERS = NUMBER + SIGNED_NUMBER
NAMES = NAME + SIGNED_NAME
RELATIONS = AT_MOST + AT_LEAST + EQUAL

_CHUNK_BYTES = 1 << 21
_LINE_BREAK = b" \\ "
"""Stands for a newline among the words. Once the comments are gone, no other word looks like it."""

_DIGITS = rb"(?>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
_INFINITY = rb"(?i:inf(?:inity)?)"
_NAME_RUN = rb"[^\s+\-<>=:\[\]*^]*+"
_NAME = rb"[^\s\d.+\-<>=:\[\]*^]%b(?:\[[^\]\s]*\]%b)*" % (_NAME_RUN, _NAME_RUN)
_LABEL = rb"[^\s+\-<>=:][^\s<>=:]{0,999}+:"
_NONLINEAR = rb"->|[\[\]*^]"
_TOKEN = re.compile(
    rb"%b|%b|[-+]|[<>]=?|=[<>]?|%b(?!\.)|%b(?![^\s<>=])|%b|\S+"
    % (_LABEL, _NONLINEAR, _DIGITS, _INFINITY, _NAME)
)
"""Finds the tokens where no spaces part them, as in `3x+y<=4`."""
_PLAIN_NAME = re.compile(_NAME)
_NAME_WITH_SIGN = re.compile(rb"%b(?:[-+]%b)+" % (_NAME, _NAME_RUN))


def _word_patterns(whole_words: bool) -> dict[bytes, bytes]:
    """For each kind, the words that are one token of it. The first that fits counts."""
    return {
        SIGNED_NUMBER: rb"[-+](?:%b|%b)" % (_DIGITS, _INFINITY),
        NUMBER: rb"%b|%b" % (_DIGITS, _INFINITY),
        _NEWLINE: rb"\\",
        SIGN: rb"[-+]",
        AT_MOST: rb"<=?|=<",
        AT_LEAST: rb">=?|=>",
        EQUAL: rb"=",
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


def is_plain_name(name: bytes) -> bool:
    """Whether it would be one name to a reader that needs no spaces between tokens."""
    return _PLAIN_NAME.fullmatch(name) is not None


@dataclass(frozen=True, eq=False)
class Tokens:
    """One section, and then one token for what ends it: a heading, or the end of the file."""

    kinds: NDArray[np.uint8]
    word_ids: NDArray[np.int32]
    values: Floats
    """Of a number, its value; of a name, 1 or -1."""
    lines: NDArray[np.int32]
    words: list[bytes]
    """By their ids."""
    ending: bytes

    def __len__(self) -> int:
        return len(self.kinds) - 1

    def are(self, kinds: bytes) -> Flags:
        wanted = np.zeros(256, dtype=bool)
        wanted[list(kinds)] = True
        return wanted[self.kinds]

    def kind(self, position: int) -> bytes:
        return bytes([self.kinds[position]])

    def text(self, position: int) -> bytes:
        if position == len(self):
            return self.ending
        return self.words[self.word_ids[position]]


class Scanner:
    """Takes a file piece by piece, and hands out the tokens of each section."""

    def __init__(self, *, whole_words: bool) -> None:
        patterns = _word_patterns(whole_words)
        self._word = re.compile(b"|".join(b"(%b)" % pattern for pattern in patterns.values()))
        self._kind_of_group = STRAY + b"".join(patterns)
        self._ids: defaultdict[bytes, int] = defaultdict(count().__next__)
        self._words: list[bytes] = []
        self._kinds = array("B")
        self._values = array("d")
        self._pending: list[NDArray[np.int32]] = []
        self._first_line = 0
        self._spaces_its_signs = False
        self._split_at_sign: bytes | None = None

    def has_seen(self, word: bytes) -> bool:
        return word in self._ids

    @property
    def doubtful_word(self) -> bytes | None:
        """One like `mill-east` that was split, though the file sets other signs apart."""
        return self._split_at_sign if self._spaces_its_signs else None

    def scan(self, text: bytes, start: int, stop: int) -> None:
        """In chunks, since a list of words takes ten times the memory of their text."""
        while start < stop:
            end = text.find(b"\n", start + _CHUNK_BYTES, stop)
            if end < 0:
                end = stop
            self._scan_chunk(text[start:end].replace(b"\n", _LINE_BREAK))
            start = end

    def section(self, heading: bytes | None) -> Tokens:
        """All that was scanned since the last section. It ends at this heading, or with the file."""
        (ending,) = self._identify([b"0"])  # any word that is no sign will do
        ids = np.concatenate([*self._pending, [ending]])
        self._pending = []
        kinds = np.asarray(self._kinds)[ids]
        kinds[-1] = ord(END_OF_FILE if heading is None else HEADING)
        is_newline = kinds == ord(_NEWLINE)
        lines = self._first_line + np.cumsum(is_newline, dtype=np.int32)
        self._first_line = int(lines[-1])
        kept = ~is_newline
        ids = ids[kept]
        values = np.asarray(self._values)[ids]
        tokens = Tokens(kinds[kept], ids, values, lines[kept], self._words, heading or b"")
        return _with_signs_taken_in(tokens)

    def _scan_chunk(self, chunk: bytes) -> None:
        known = len(self._words)
        ids = self._identify(chunk.split())
        kinds = np.asarray(self._kinds)[ids]
        self._spaces_its_signs |= ord(SIGN) in kinds
        if ord(STRAY) in kinds:
            if self._split_at_sign is None:
                suspects = filter(_NAME_WITH_SIGN.fullmatch, self._words[known:])
                self._split_at_sign = next(suspects, None)
            ids = self._identify(_TOKEN.findall(chunk))
        self._pending.append(ids)

    def _identify(self, words: list[bytes]) -> NDArray[np.int32]:
        ids = np.fromiter(map(self._ids.__getitem__, words), np.int32, len(words))
        new_words = list(islice(reversed(self._ids), len(self._ids) - len(self._words)))
        new_words.reverse()
        self._learn(new_words)
        return ids

    def _learn(self, words: list[bytes]) -> None:
        matches = map(self._word.fullmatch, words)
        kinds = [self._kind_of_group[match.lastindex or 0] for match in matches if match]
        values = [
            float(word) if kind in NUMBERS else 1.0 for word, kind in zip(words, kinds, strict=True)
        ]
        if b"-" in words:
            values[words.index(b"-")] = -1.0
        self._words.extend(words)
        self._kinds.extend(kinds)
        self._values.extend(values)


def _with_signs_taken_in(tokens: Tokens) -> Tokens:
    """A sign remains only where no number or name follows it."""
    is_sign = tokens.are(SIGN)
    others = np.flatnonzero(~is_sign)
    minus_count = np.cumsum(is_sign & (tokens.values < 0), dtype=np.int32)
    is_negated = np.diff(minus_count[others], prepend=0) % 2 == 1
    tokens.values[others[is_negated]] *= -1

    after_sign = np.roll(is_sign, 1)
    tokens.kinds[after_sign & tokens.are(NUMBER)] = ord(SIGNED_NUMBER)
    tokens.kinds[after_sign & tokens.are(NAME)] = ord(SIGNED_NAME)
    kept = ~is_sign | ~np.roll(tokens.are(NUMBERS + NAMES + SIGN), -1)
    return Tokens(
        tokens.kinds[kept],
        tokens.word_ids[kept],
        tokens.values[kept],
        tokens.lines[kept],
        tokens.words,
        tokens.ending,
    )
