"""The words of a heading, and the unit that some of them spell."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeVar

T = TypeVar("T")

# Each traditional character of the vocabulary and its simplified form, so that every word is listed once.
_PAIRS = (
    "訂订單单編编號号測测試试類类時时間间數数潤润從从換换線线鐘钟顆颗產产碼码機机臺台價价達达貨货遲迟罰罚須须狀状態态"
    "幣币別别總总計计個个萬万額额銷销題题稱称備备註注戶户裝装裡里項项應应開开後后終终違违約约損损設设優优級级當当現现閒闲"
    "暫暂結结廢废棄弃確确認认審审無无預预標标準准廠厂業业務务員员圓圆週周節节凍冻發发報报關关閉闭運运際际來来規规異异"
    "種种進进淨净營营轉转劃划畫划處处長长製制諾诺舊旧獲获變变動动釋释執执說说負负責责邊边貢贡獻献稅税齊齐記记誌志識识適适"
    "證证調调餘余維维養养誤误離离"
)
_SIMPLIFIED = dict(zip(map(ord, _PAIRS[::2]), _PAIRS[1::2], strict=True))


def _by_word(groups: Mapping[T, str]) -> dict[str, T]:
    return {word: value for value, words in groups.items() for word in words.split()}


MINUTES = _by_word(
    {
        1 / 60_000: "ms msec 毫秒",
        1 / 60: "s sec secs second seconds 秒 秒数 秒钟",
        1.0: "m min mins minute minutes 分 分钟 分钟数",
        60.0: "h hr hrs hour hours 小时 小时数 时数",
        1440.0: "d day days 天 天数",
    }
)
CURRENCIES = _by_word(
    {
        "TWD": "nt$ ntd twd nt 台币 新台币", "USD": "us$ usd 美元 美金", "CNY": "cny rmb 人民币",
        "JPY": "jpy 日圆 日元", "EUR": "€ eur", "GBP": "£ gbp", "HKD": "hk$ hkd", "SGD": "s$ sgd", "MYR": "myr",
        "KRW": "₩ krw", "$": "$", "¥": "¥", "元": "元",
    }
)  # fmt: skip
_SCALES = _by_word(
    {
        1000: "k thousand thousands 1000 000 千 仟",
        10_000: "万",
        1_000_000: "kk million millions 百万",
    }
)
_PIECES = set(
    "pc pcs piece pieces unit units ea each die dies dice ic ics chip chips 颗 个 件 单颗 单件 单位".split()
)
_LOTS = set("lot batch total 批 总 整批".split())
_CLOCKS = {
    "h:mm": "h:mm",
    "hh:mm": "h:mm",
    "h:mm:ss": "h:mm",
    "hh:mm:ss": "h:mm",
    "m:ss": "m:ss",
    "mm:ss": "m:ss",
}
_SHORTHAND = {
    "uph": "units / h", "pph": "units / h", "kuph": "k units / h", "upd": "units / d", "kupd": "k units / d",
    "kpcs": "k pcs", "kpc": "k pcs", "kea": "k pcs", "ku": "k pcs", "kusd": "k usd", "kntd": "k ntd",
    "hourly": "/ h", "daily": "/ d", "per": "/", "每": "/", "percent": "%", "pct": "%",
    "每日": "/ d", "/日": "/ d", "日产": "/ d 产", "每时": "/ h", "/时": "/ h", "时产": "/ h 产",
}  # fmt: skip
_LONG_WORDS = sorted(
    {*MINUTES, *CURRENCIES, *_SCALES, *_PIECES, *_LOTS, *_SHORTHAND}, key=len, reverse=True
)
_WORD = re.compile(
    "|".join(
        [
            *(re.escape(word) for word in _LONG_WORDS if not word.isascii() or "$" in word),
            r"[hm]+(?::[ms]+)+",
            r"[a-z]+|\d+|[/%]|[^\W_]",
        ]
    )
)


def plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().translate(_SIMPLIFIED)


def words_of(heading: str) -> list[str]:
    """Without punctuation. Each Chinese character is a word, unless it is part of a unit."""
    spaced = (
        re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading)
        .replace("1,000", "1000")
        .replace("000s", "000")
    )
    return [
        part for word in _WORD.findall(plain(spaced)) for part in _SHORTHAND.get(word, word).split()
    ]


@dataclass(frozen=True)
class Unit:
    minutes: float | None = None
    clock: str | None = None
    per_minutes: float | None = None
    scale: float | None = None
    per_pieces: float | None = None
    per_lot: bool | None = None
    percent: float | None = None
    """What the figure is divided by to give a share."""
    currency: str | None = None
    each: bool = False
    """Whether it names a piece, which suits any column."""
    counts: bool = False
    """Whether the scale is one of pieces, as in "K pcs", and not of money."""

    @property
    def parts(self) -> set[str]:
        return {
            name
            for name, value in vars(self).items()
            if value is not None and name not in ("each", "counts")
        }


def unit_of(*phrases: Sequence[str]) -> Unit | None:
    """None unless every word belongs to a unit. A slash or "per" holds up to the next time, piece or lot."""
    found: dict[str, Any] = {}
    for phrase in phrases:
        below = False
        for previous, word in pairwise(["", *phrase]):
            below |= word == "/"
            if word in MINUTES:
                found["per_minutes" if below else "minutes"] = MINUTES[word]
            elif word in _SCALES:
                found["per_pieces" if below else "scale"] = _SCALES[word]
            elif word in _LOTS or (below and word == "order"):
                found["per_lot"] = True
            elif word in _CLOCKS:
                found["clock"] = _CLOCKS[word]
            elif word in CURRENCIES:
                found["currency"] = CURRENCIES[word]
            elif word in ("%", "fraction"):
                found["percent"] = 100 if word == "%" else 1
            elif word in _PIECES:
                found["each"], found["counts"] = True, previous in _SCALES and not below
            elif word not in ("/", "in", "x"):
                return None
            below &= not (word in MINUTES or word in _PIECES or word in _LOTS)
    return Unit(**found)


def caption_minutes(text: str) -> float | None:
    """The unit of time that a title gives, as in "Setups (h)" or "Changeovers in hours"."""
    text = plain(text)
    found = re.search(
        r"[(\[]\s*(\w+)\s*[)\]]|\b(hours|hrs|seconds)\b|(?:[:/]|\bin )\s*(\w+)\.?$", text
    )
    if not found or (
        found[2] and re.search(r"\d\s*$", text[: found.start(2)])
    ):  # "40 hours" is an amount, and no unit
        return None
    return MINUTES.get(found[1] or found[2] or found[3])


def time_name(minutes: float) -> str:
    return {1 / 60_000: "milliseconds", 1 / 60: "seconds", 1: "minutes", 60: "hours", 1440: "days"}[
        minutes
    ]
