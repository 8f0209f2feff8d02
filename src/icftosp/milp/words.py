"""Splits a text at its spaces, without making a Python object for each word.

A model file repeats its words many times, and `bytes.split` with a look-up of each word takes
longer than a solver needs for the whole file.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from icftosp.arrays import Indices

_IS_IN_WORD = bytes(not bytes([byte]).isspace() for byte in range(256))
_PART_BYTES = 8
_PADDING = b" " * _PART_BYTES
_LONGEST_COMPARED = 8 * _PART_BYTES
_FIRST_BYTES = np.array([256**count - 1 for count in range(_PART_BYTES + 1)], dtype=np.uint64)
"""By their number, the mask that keeps them."""
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # odd, and with its bits well spread


class Words(NamedTuple):
    samples: bytes
    """A text that has each word, with few repeats."""
    sample_of: Indices
    """For each word in the text, which word of `samples` it is."""
    lines: Indices
    """For each word in the text, how many newlines come before it."""


def split_words(text: bytes) -> Words:
    text += _PADDING
    characters = np.frombuffer(text, dtype=np.uint8)
    is_in_word = np.frombuffer(text.translate(_IS_IN_WORD), dtype=bool)
    edges = np.flatnonzero(np.diff(is_in_word, prepend=False))
    starts = edges[0::2].copy()
    twins = _twin_words(text, starts, lengths=edges[1::2] - starts)

    is_sample = twins == np.arange(len(twins))
    sample_numbers = np.cumsum(is_sample) - 1
    # Each word is kept or dropped with the spaces after it.
    widths = np.diff(starts, prepend=0, append=len(text))
    samples = characters[np.repeat(np.append(False, is_sample), widths)].tobytes()

    first_words = np.searchsorted(starts, np.flatnonzero(characters == ord("\n")))
    words_on_line = np.diff(first_words, prepend=0, append=len(starts))
    lines = np.repeat(np.arange(len(words_on_line)), words_on_line)
    return Words(samples, sample_numbers[twins], lines)


def _twin_words(text: bytes, starts: Indices, lengths: Indices) -> Indices:
    """For each word, the position of an equal word that is its own twin."""
    part_from = np.ndarray(len(text) - _PART_BYTES, dtype="<u8", buffer=text, strides=(1,))

    def parts(words: Indices | slice, offset: int) -> NDArray[np.uint64]:
        """Eight bytes of each of these words, as one number."""
        bytes_left = np.minimum(lengths[words] - offset, _PART_BYTES)
        whole_parts: NDArray[np.uint64] = part_from[starts[words] + offset]
        return whole_parts & _FIRST_BYTES[bytes_left]

    longest = min(lengths.max(initial=0), _LONGEST_COMPARED)
    offsets = range(0, longest, _PART_BYTES)
    hashes = parts(slice(None), 0) * _MIXER
    for offset in offsets[1:]:
        words = np.flatnonzero(lengths > offset)
        hashes[words] = (hashes[words] + parts(words, offset)) * _MIXER
    twins = _twin_numbers(hashes)

    # Different words may share a hash. One that is not shown to equal its twin stands alone.
    is_alone = (lengths != lengths[twins]) | (lengths > _LONGEST_COMPARED)
    # Given the later parts, the hash tells the first one, since the mixing can be undone.
    for offset in offsets[1:]:
        words = np.flatnonzero(~is_alone & (lengths > offset))
        is_alone[words] = parts(words, offset) != parts(twins[words], offset)
    twins[is_alone] = np.flatnonzero(is_alone)
    return twins


def _twin_numbers(hashes: NDArray[np.uint64]) -> Indices:
    """The same for numbers, by a hash table. A round settles those equal to their slot's holder."""
    twins = np.empty(len(hashes), dtype=np.intp)
    waiting = np.arange(len(hashes))
    keys = hashes
    while len(waiting):
        bits = len(waiting).bit_length()
        slots = (keys >> (64 - bits)).view(np.int64)
        holder_of = np.empty(1 << bits, dtype=np.int32)
        holder_of[slots] = waiting
        holders = holder_of[slots]
        twins[waiting] = holders
        is_unsettled = hashes[holders] != hashes[waiting]
        waiting = waiting[is_unsettled]
        keys = keys[is_unsettled] * _MIXER
    return twins
