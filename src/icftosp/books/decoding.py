"""Bytes to text. A code page is not marked in the file, so it is told by which reading makes sense.

General detectors need more text than a few type names give them.
"""

import codecs
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from icftosp.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16",
}  # fmt: skip
# The two-byte codes of each standard's punctuation and everyday characters.
_EVERYDAY = {
    "gbk": re.compile(rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp950": re.compile(rb"[\xa1\xa4-\xc6]."),
    "cp932": re.compile(rb"[\x81-\x83\x88-\x98]."),
}
_WESTERN_SIGNS = "€£¥°µ±×–—‘’“”·²³½\xa0"
_TRADE_CHARACTERS = set(
    "測测試试型類类溫温高低常閒闲置機机待空訂订單单時时間间利潤润批量甲乙丙丁戊品產产晶片芯"
)


def decode_all(
    files: Mapping[Path, bytes], encoding: str | None
) -> tuple[dict[Path, str], list[str]]:
    """The files' texts, and notes on them. Files of one book that need a code page are taken to share it."""
    decoded = {path: _unicode(path, data) for path, data in files.items()}
    texts = {path: text for path, text in decoded.items() if text is not None}
    legacy = {path: data for path, data in files.items() if path not in texts}
    if not legacy:
        return texts, []
    page, *rivals = [encoding] if encoding else _code_pages(legacy, "".join(texts.values()))
    for path, data in legacy.items():
        texts[path] = _strictly(path, data, page)
    # The code page decides only how names look: a wrong one cannot change a number, nor make two names one.
    doubt = f", though {' or '.join(rivals)} would fit too" if rivals else ""
    return texts, [
        f"{path.name} was read as {page}{doubt}; if names look wrong, give --encoding."
        for path in legacy
    ]


def _strictly(path: Path, data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(f"--encoding: unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        row = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}: row {row}: not {encoding} text; save the file as UTF-8"
        ) from None


def _unicode(path: Path, data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return _strictly(path, data, encoding)
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 5:
        return _strictly(path, data, "utf-16-be" if even > odd else "utf-16-le")
    if even or odd:
        raise InputError(f"{path}: not a text file; save it as CSV or .xlsx")
    with suppress(UnicodeDecodeError):
        return data.decode()
    return None


def _code_pages(files: Mapping[Path, bytes], known_text: str) -> list[str]:
    """Those that make the most sense, the likeliest first."""
    lines = [line for data in files.values() for line in data.splitlines() if not line.isascii()][
        :2000
    ]
    readings = []
    for page in ("cp1252", "cp1251", *_EVERYDAY):
        with suppress(UnicodeError):
            text = b"\n".join(lines).decode(page)
            words = set(re.findall(r"[A-Za-z]*(?:[^\x00-\x7f][A-Za-z]*)+", text))
            foreign = {character for character in text if not character.isascii()}
            sense = sum(_makes_sense(word, page) for word in words) / max(len(words), 1)
            shared = sum(word in known_text for word in words)
            readings.append(((shared, sense, len(foreign & _TRADE_CHARACTERS)), page))
    readings.sort(key=lambda reading: reading[0], reverse=True)
    if readings and (readings[0][0][0] or readings[0][0][1] >= 0.5):
        return [page for score, page in readings if score == readings[0][0]]
    path, data = next(iter(files.items()))
    row = next(number for number, line in enumerate(data.splitlines(), 1) if not line.isascii())
    raise InputError(
        f"{path}: row {row}: not UTF-8, and its code page cannot be told; name it with --encoding"
    )


def _makes_sense(word: str, page: str) -> bool:
    foreign = [character for character in word if not character.isascii()]
    if page in _EVERYDAY:
        # One ideograph glued to small Latin letters is really an accented letter that swallowed the next.
        glued = len(foreign) == 1 and re.search(r"[a-z][^\x00-\x7f]|[^\x00-\x7f][a-z]", word)
        return not glued and all(
            _EVERYDAY[page].fullmatch(character.encode(page)) for character in foreign
        )
    letters = re.sub(f"[{_WESTERN_SIGNS}]", "", word)
    if page == "cp1251":
        return bool(re.fullmatch("[\u0410-\u044f\u0401][\u0430-\u044f\u0451]{2,}", letters))
    if letters.isascii():
        return len(foreign) == 1 or len(set(foreign)) == 1
    cased = letters.islower() or letters.isupper() or letters[1:].islower()
    return letters.isalpha() and cased and (len(foreign) == 1 or 2 * len(foreign) < len(word) + 1)
