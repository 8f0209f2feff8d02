"""Whether a text that was not understood could bear on the plan.

A title is harmless while it is only a name, a footnote only if it tells where the sheet came from,
and a remark on a row only if it is small talk.
"""

import re
from collections.abc import Collection, Sequence

from icftosp.books.statements import read_statements
from icftosp.books.units import plain
from icftosp.books.vocabulary.asides import (
    ACROSS,
    CAPTIONS,
    DOWN,
    FIGURES,
    IMPRINTS,
    INSTRUCTIONS,
    MADE,
    MEASURES,
    ORDER_RULES,
    RULES,
    SENTENCE,
    SHEET_NAMES,
    SMALL_TALK,
    STOCK_PHRASES,
    UNIT_LABEL,
)
from icftosp.books.vocabulary.cells import URGENT
from icftosp.books.vocabulary.units import MINUTES, UNIT_SIGNS

_MOST_WORDS_IN_A_TITLE = 16
_MOST_WORDS_IN_A_NOTE = 5
_STAMP = re.compile(
    r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?:\d\d(:\d\d)?( ?hrs?\b)?"
    r"|\bnext \d+ \w+|\b\d+-(day|hour)\b|未来\d+\w"
)
"""A date, a time of day or the span that a sheet covers."""
_SCALE = re.compile(
    r"(?<![\w.&-])k(?![\w.&-])|\dk\b|(?<!\w)[x×] ?\d|\d ?-?site\b|\b1,?000\b"
    r"|[千仟万百](?=[元颗个件片美台)]|$)|每(?![周日月天])"
    rf"|[{UNIT_SIGNS}]"
)
"""As "K", "x100" and "4-site" are, but not the K of "K&S"."""
_TIME = re.compile(
    r"(?P<amount>\d ?)?(?P<unit>(?<![a-z])(seconds|secs?|minutes|mins?|hours|hrs?|ms|days)\b"
    r"|秒|分钟|小时|(?:(?<=[\d(])|(?<=\d ))[shd分天](?![a-z0-9&]))"
)
_SAYS_HOW = re.compile(
    rf"(?:{FIGURES.pattern_within_text})( (in|at|net)\b| \d+$| ?[:=] *\w)"
    rf"|^{UNIT_LABEL.pattern} ?:"
)
"""As "Times in ...", "Capacity 300" and "Unit: ..." do."""
_SETS_A_NUMBER = re.compile(r"[:=] *[-+$]?[\d.,]+$|=|(?<![a-z\d])\d+\.\d")
_MADE_BY = re.compile(rf"(?:{MADE.pattern_within_text}) *(:|\d|$|(by|on|at|from|automatically)\b)")
_CAPTION = re.compile(
    rf"(?:{CAPTIONS.pattern_within_text})( no)?[. ]*[:#\d]"
    rf"|\d *(?:{CAPTIONS.pattern_within_text}) *$"
)
"""As "Page 1" and "24 records" are."""
_SIGNATURE = re.compile(r"[- ]*[a-z]+( [a-z]+)?[- .]*")
_REFERENCE = re.compile(r"(\b(po|ref|no|quote|invoice|ticket|contract|ext)\b|#)[ .:#]*[\d-]+")
"""A number that only names a document, as in "PO 4711"."""
_BARE_NUMBER = re.compile(r"(?<![a-z\d-])\d")
_DAY = re.compile(r"\d[-/月]\d|\b(mon|tues|wednes|thurs|fri|satur|sun)day|today|tomorrow")


def has_measure(text: str, minutes: Collection[float] = ()) -> bool:
    """`minutes` are the units of time that the table was read in, which may be named freely."""
    if MEASURES.occur_in(text) or _SCALE.search(text):
        return True
    times = _TIME.finditer(text)
    return any(time["amount"] or MINUTES[time["unit"]] not in minutes for time in times)


def tells_origin(text: str) -> bool:
    """Whether it says who made the sheet, when or from what."""
    is_a_stamp = _STAMP.search(text) and not re.search(r"[^\W\d]", _STAMP.sub("", text))
    return bool(
        is_a_stamp or IMPRINTS.occur_in(text) or _MADE_BY.search(text) or _CAPTION.search(text)
    )


def _has_rule(text: str) -> bool:
    return URGENT.occur_in(text) or RULES.occur_in(text)


def _bare(text: str) -> str:
    return _STAMP.sub(" ", STOCK_PHRASES.remove_from(text)).strip()


def title_may_bear(clauses: Sequence[str], minutes: Collection[float]) -> bool:
    for clause in map(_bare, clauses):
        if has_measure(clause, minutes) or _has_rule(clause) or _SAYS_HOW.search(clause):
            return True
        is_long = len(clause.split()) > _MOST_WORDS_IN_A_TITLE
        is_sentence = is_long or SENTENCE.occur_in(clause)
        is_imprint = IMPRINTS.occur_in(clause) or _MADE_BY.search(clause)
        if is_sentence and (FIGURES.occur_in(clause) or not is_imprint):
            return True
        if _SETS_A_NUMBER.search(clause) and not tells_origin(clause):
            return True
        if DOWN.occur_in(clause) and ACROSS.occur_in(clause):
            return True
    return False


def is_a_name(text: str) -> bool:
    """Whether it names a sheet or its origin, or is a proper name such as "Acme Semiconductor"."""
    if SHEET_NAMES.occur_in(plain(text)) or tells_origin(plain(text)):
        return True
    if not re.search(r"[^\W\d]", _bare(plain(text))):
        return True
    return all(word[0].isupper() for word in re.findall(r"[^\W\d]{2,}", text))


def is_a_signature(text: str) -> bool:
    """Whether it is a few plain words, such as "Planning department" below a table."""
    is_short = _SIGNATURE.fullmatch(plain(text))
    return bool(is_short) and is_a_name(text) and not hints_at_a_rule(plain(text))


def footnote_may_bear(clauses: Sequence[str], minutes: Collection[float]) -> bool:
    has_origin = any(map(tells_origin, clauses))
    is_stock = not any(re.search(r"\w", _bare(clause)) for clause in clauses)
    return not (has_origin or is_stock) or title_may_bear(clauses, minutes)


def hints_at_a_rule(text: str) -> bool:
    """For a few words about one order, type or tester."""
    text = STOCK_PHRASES.remove_from(text)
    if SENTENCE.occur_in(text) or FIGURES.occur_in(text) or _DAY.search(text):
        return True
    if has_measure(text) or _has_rule(text):
        return True
    return ORDER_RULES.occur_in(re.sub(r"(?<=ed) by\b|\bno\.", "", text))


def remark_may_bear(text: str) -> bool:
    """For a note on one row."""
    text = plain(text)
    rest = STOCK_PHRASES.remove_from(text)
    if not re.search(r"\w", rest):
        return False
    words = len(re.findall(r"[a-z]+|[^\x00-\x7f]{2}", rest))
    if words > _MOST_WORDS_IN_A_NOTE or _BARE_NUMBER.search(_REFERENCE.sub("", rest)):
        return True
    is_small_talk = SMALL_TALK.occur_in(text) or rest != text
    return not is_small_talk or hints_at_a_rule(text)


def label_may_bear(text: str) -> bool:
    """For a customer's name, a description or the like."""
    text = plain(text)
    if URGENT.occur_in(text) or INSTRUCTIONS.occur_in(text):
        return True
    return FIGURES.occur_in(text) and bool(read_statements(text).statements)
