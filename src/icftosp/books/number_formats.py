"""What a workbook's number format says of the number in its cell."""

import re
from functools import lru_cache
from typing import NamedTuple

_TOKEN = re.compile(
    r"""
      " (?P<quoted>[^"]*) "
    | [\\!] (?P<escaped>.)
    | \[ \$ (?P<currency>[^\]-]*) [^\]]* \]   # with a locale, as in [$NT$-404] or [$-zh-TW]
    | \[ (?P<elapsed>h+|m+|s+) \]
    | \[ [^\]]* \] | [_*]. | general | g/通用格式 | g/標準   # a colour, a condition or padding
    | (?P<code>e[-+]|.)
    """,
    re.VERBOSE | re.IGNORECASE,
)
_NUMBER_CODES = frozenset([*"0#?.,%@", "e+", "e-"])
_FRACTION_OF_A_SECOND = re.compile(r"s\.0+")
_DROPS_THOUSANDS = re.compile(r"[0#?],+(?![0#?,])")
_PAINTED_POINT = re.compile(r'[0#](?:[\\!]\.|"\.")[0#]')  # 0!.0000 shows 12345 as 1.2345
_EAST_ASIAN_DATES = (*range(27, 32), 36, *range(50, 55), 57, 58)
_EAST_ASIAN_TIMES = (*range(32, 36), 55, 56)

BUILT_IN = dict.fromkeys(_EAST_ASIAN_DATES, "yyyy-mm-dd") | dict.fromkeys(_EAST_ASIAN_TIMES, "h:mm")
"""Stand-ins for the formats that a Chinese, Japanese or Korean Excel stores by number alone."""


class NumberFormat(NamedTuple):
    has_day: bool
    has_time: bool
    is_share: bool
    """Whether it shows 0.1 as 10%."""
    rescales: bool
    """Whether it shows the number in thousands or the like, while the cell holds all of it."""
    currency: str
    words: str
    """What it shows beside the number, such as "K"."""


@lru_cache(maxsize=1024)
def read_format(text: str) -> NumberFormat:
    """By its first section, which is for positive numbers."""
    codes = ""
    currency = ""
    words = ""
    for token in _TOKEN.finditer(text):
        code = (token["code"] or token["elapsed"] or "").lower()
        if code == ";":
            break
        codes += code
        currency += token["currency"] or ""
        if code not in _NUMBER_CODES:
            words += token["quoted"] or token["escaped"] or token["code"] or ""
    if not re.search("[0#?]", _FRACTION_OF_A_SECOND.sub("s", codes)):
        has_time = bool(re.search("[hs]", codes)) or "[m" in text.lower()
        has_day = bool(re.search("[yd]", codes)) or ("m" in codes and not has_time)
        if has_day or has_time:
            return NumberFormat(has_day, has_time, False, False, "", "")
    if currency == "¢":
        words += currency
    words = re.sub("['\"]", "\u2032", words)  # 6" is six seconds
    rescales = bool(_DROPS_THOUSANDS.search(codes) or _PAINTED_POINT.search(text))
    return NumberFormat(False, False, "%" in codes, rescales, currency, words.strip(" .+-()"))
