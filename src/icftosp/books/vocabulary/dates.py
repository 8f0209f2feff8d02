"""The words within a date."""

from icftosp.books.vocabulary.phrases import Phrases

MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()
WEEKDAYS = Phrases("mon, tue, wed, thu, fri, sat, sun")
"""As with the months, any word that begins so counts."""
CHINESE_WEEK = Phrases("星期, 周")
CHINESE_WEEKDAYS = Phrases("一, 二, 三, 四, 五, 六")
"""Sunday is apart, since its 日 also follows the day of the month."""
ORDINAL_ENDINGS = Phrases("st, nd, rd, th")
DATE_MARKS = Phrases("年, 月, 日, 号, 民国, 民國")
HOUR_MARKS = Phrases("时, 点")
HALVES_OF_DAY = {"上午": "a", "下午": "p"}
ZONES = Phrases("z, utc, gmt")
