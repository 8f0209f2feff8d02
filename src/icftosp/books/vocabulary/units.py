"""The words for units."""

from collections.abc import Mapping
from typing import TypeVar

from icftosp.books.vocabulary.phrases import Phrases

T = TypeVar("T")


def _by_word(groups: Mapping[T, str]) -> dict[str, T]:
    return {word: value for value, words in groups.items() for word in words.split()}


MINUTES = _by_word(
    {
        1 / 60_000: "ms msec 毫秒",
        1 / 60: "s sec secs second seconds 秒 秒数 秒钟",
        1.0: "min m mins minute minutes 分 分钟 分钟数",
        60.0: "h hr hrs hour hours 小时 小时数 时数",
        1440.0: "d day days 天 天数",
    }
)
TIME_NAMES = {
    1 / 60_000: "milliseconds",
    1 / 60: "seconds",
    1.0: "minutes",
    60.0: "hours",
    1440.0: "days",
}
TIMES_IN_A_TITLE = Phrases("hours, hrs, seconds")
"""These give a title's unit wherever they stand. The others need brackets, or to come last."""
CLOCKS = _by_word({"h:mm": "h:mm hh:mm h:mm:ss hh:mm:ss", "m:ss": "m:ss mm:ss"})

CURRENCIES = _by_word(
    {
        "TWD": "nt$ ntd twd nt 台币 新台币",
        "USD": "us$ usd 美元 美金",
        "CNY": "cny rmb 人民币",
        "JPY": "jpy 日圆 日元",
        "EUR": "€ eur",
        "GBP": "£ gbp",
        "HKD": "hk$ hkd",
        "SGD": "s$ sgd",
        "MYR": "myr",
        "KRW": "₩ krw",
        "$": "$ dollar dollars",
        "¥": "¥",
        "元": "元",
    }
)
VAGUE_CURRENCIES = {"$": {"USD", "TWD", "HKD", "SGD"}, "¥": {"CNY", "JPY"}, "元": {"TWD", "CNY"}}
"""The currencies that a sign may stand for."""

CENT = 0.01
SCALES = _by_word(
    {
        CENT: "cents cent ¢ 美分",
        1000: "k thousand thousands 1000 000 千 仟",
        10_000: "万",
        1_000_000: "kk million millions 百万",
    }
)
SHARES = {"%": 100, "fraction": 1}
"""What a figure is divided by to give a share."""
PIECES = frozenset(
    "pc pcs piece pieces unit units ea each die dies dice ic ics chip chips "
    "touchdown touchdowns td insertion insertions 颗 个 件 单颗 单件 单位".split()
)
TOUCHDOWNS = Phrases("touchdown, touchdowns, td, insertion, insertions")
"""Each tests one piece on every site."""
LOTS = frozenset("lot batch total 批 总 整批".split())
LOTS_AFTER_PER = frozenset(["order"])
FILLERS = frozenset("/ in x".split())
"""These may stand within a unit, as in "in hours" or "x 1000"."""

SHORTHAND = _by_word(
    {
        "units / h": "uph pph",
        "k units / h": "kuph",
        "units / d": "upd",
        "k units / d": "kupd",
        "k pcs": "kpcs kpc kea ku",
        "k usd": "kusd",
        "k ntd": "kntd",
        "/": "per 每",
        "/ h": "hourly 每时 /时",
        "/ d": "daily 每日 /日",
        "/ h 产": "时产",
        "/ d 产": "日产",
        "%": "percent pct",
    }
)
"""The words that each stands for."""

UNIT_SIGNS = "¢‰\u2032"
"""Cents, per mille, and the prime of minutes and seconds. They are words, and no punctuation."""
