"""Bytes to text. A file does not mark its code page, so that is told by which reading makes sense.

General detectors need more text than a few type names give them.
"""

import codecs
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from icftosp.books.vocabulary.characters import TRADE_CHARACTERS
from icftosp.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# The two-byte codes of each standard's punctuation and everyday characters.
_EVERYDAY = {
    "gbk": re.compile(rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp950": re.compile(rb"[\xa1\xa4-\xc6]."),
    "cp932": re.compile(rb"[\x81-\x83\x88-\x98]."),
}
_CODE_PAGES = ("cp1252", "cp1251", *_EVERYDAY)
"""Of two that fit equally, the earlier is taken."""
_WESTERN_SIGN = re.compile("[€£¥°µ±×–—‘’“”·²³½\xa0]")
_FOREIGN_WORD = re.compile(r"[A-Za-z]*(?:[^\x00-\x7f][A-Za-z]*)+")
_BESIDE_A_SMALL_LETTER = re.compile(r"[a-z][^\x00-\x7f]|[^\x00-\x7f][a-z]")
_CYRILLIC_WORD = re.compile("[\u0410-\u044f\u0401][\u0430-\u044f\u0451]{2,}")
_SAMPLE_BYTES = 2000
_SAMPLE_LINES = 2000
_LEAST_SENSE = 0.5


class _Fit(NamedTuple):
    """Of two code pages, the higher fits better. A field counts only where those above it tie."""

    shared_words: int
    """How many of its words stand in the book's Unicode files too."""
    sense: float
    """The share of its words that look like words of its script."""
    trade_characters: int

    @property
    def convinces(self) -> bool:
        return self.shared_words > 0 or self.sense >= _LEAST_SENSE


def decode_all(
    files: Mapping[Path, bytes], encoding: str | None
) -> tuple[dict[Path, str], list[str]]:
    """The files' texts, and notes on them. Those that need a code page are taken to share it."""
    decoded = {path: _unicode(path, data) for path, data in files.items()}
    texts = {path: text for path, text in decoded.items() if text is not None}
    legacy = {path: data for path, data in files.items() if path not in texts}
    if not legacy:
        return texts, []
    page, *rivals = [encoding] if encoding else _code_pages(legacy, "".join(texts.values()))
    # A wrong code page garbles names, but cannot change a number or make two names one.
    doubt = f", though {' or '.join(rivals)} would fit too" if rivals else ""
    notes = []
    for path, data in legacy.items():
        texts[path] = _strictly(path, data, page)
        notes.append(
            f"{path.name} was read as {page}{doubt}; if names look wrong, give --encoding."
        )
    return texts, notes


def _strictly(path: Path, data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(f"--encoding: unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        row = data.count(b"\n", 0, error.start) + 1
        message = f"{path}: row {row}: not {encoding} text; save the file as UTF-8"
        raise InputError(message) from None


def _unicode(path: Path, data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return _strictly(path, data, encoding)
    # In UTF-16, every other byte of ASCII text is zero.
    sample = data[:_SAMPLE_BYTES]
    even_zeros = sample[::2].count(0)
    odd_zeros = sample[1::2].count(0)
    is_utf16 = max(even_zeros, odd_zeros) > len(sample) / 5
    if is_utf16:
        return _strictly(path, data, "utf-16-be" if even_zeros > odd_zeros else "utf-16-le")
    if even_zeros or odd_zeros:
        raise InputError(f"{path}: not a text file; save it as CSV or .xlsx")
    with suppress(UnicodeDecodeError):
        return data.decode()
    return None


def _code_pages(files: Mapping[Path, bytes], known_text: str) -> list[str]:
    """Those that fit best."""
    lines = b"\n".join(files.values()).splitlines()
    foreign_lines = [line for line in lines if not line.isascii()]
    sample = b"\n".join(foreign_lines[:_SAMPLE_LINES])
    fits = {}
    for page in _CODE_PAGES:
        with suppress(UnicodeError):
            fits[page] = _fit(sample.decode(page), page, known_text)
    best = max(fits.values(), default=None)
    if best and best.convinces:
        return [page for page, fit in fits.items() if fit == best]
    path, data = next(iter(files.items()))
    row = next(number for number, line in enumerate(data.splitlines(), 1) if not line.isascii())
    raise InputError(
        f"{path}: row {row}: not UTF-8, and its code page cannot be told; name it with --encoding"
    )


def _fit(text: str, page: str, known_text: str) -> _Fit:
    words = set(_FOREIGN_WORD.findall(text))
    return _Fit(
        shared_words=sum(word in known_text for word in words),
        sense=sum(_makes_sense(word, page) for word in words) / max(len(words), 1),
        trade_characters=len(TRADE_CHARACTERS.intersection(text)),
    )


def _makes_sense(word: str, page: str) -> bool:
    foreign = [character for character in word if not character.isascii()]
    if page in _EVERYDAY:
        if len(foreign) == 1 and _BESIDE_A_SMALL_LETTER.search(word):
            return False  # it is really an accented letter that swallowed the next
        return all(_EVERYDAY[page].fullmatch(character.encode(page)) for character in foreign)
    letters = _WESTERN_SIGN.sub("", word)
    if page == "cp1251":
        return bool(_CYRILLIC_WORD.fullmatch(letters))
    if letters.isascii():
        return len(set(foreign)) == 1
    has_usual_capitals = letters.islower() or letters.isupper() or letters[1:].islower()
    has_few_accents = len(foreign) == 1 or len(foreign) <= len(word) / 2
    return letters.isalpha() and has_usual_capitals and has_few_accents
