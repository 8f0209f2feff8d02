"""Finds a sheet's header, and which column plays which role."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from icftosp.books.sheet import HEADER_ROWS, Cell, Row, Sheet

Vocabulary = Mapping[str, tuple[str, ...]]
"""For each role, its names from clear to vague. A vaguer one counts only if no clearer one is there."""

ORDER_HEADINGS: Vocabulary = {
    "order": (
        "orderno orderid ordernumber ordernr 訂單編號 订单编号 訂單號 订单号",
        "order job jobid 訂單 订单",
        "id",
        "no number",
        "name",
    ),
    "type": (
        "testtype testingtype 測試類型 测试类型",
        "type family producttype productfamily typeid 類型 类型",
    ),
    "unit time": (
        "processtime processingtime unittime testtime testingtime unittesttime unitprocesstime unitprocessingtime "
        "timeperunit 測試時間 测试时间 加工時間 加工时间",
        "time duration minutes 時間 时间",
    ),
    "lot size": (
        "lotsize quantity qty lotqty lotquantity orderquantity orderqty batchsize 批量 數量 数量",
        "units size pcs",
    ),
    "unit profit": ("profit unitprofit profitperunit 單位利潤 单位利润 利潤 利润", "margin unitmargin"),
}
SETUP_HEADINGS: Vocabulary = {
    "from": ("from fromtype fromtesttype 從 从", "source previous origin"),
    "to": ("to totype totesttype 到", "target next destination"),
    "time": (
        "setuptime changeovertime setup changeover 換線時間 换线时间",
        "time minutes duration 時間 时间",
    ),
}
_UNIT = re.compile(  # as in "Process time (min)" or "Profit [$/unit]"
    r"(?:[(\[/]|\bin )\s*(?:nt|us)?"
    r"(min(?:ute)?s?|h(?:ours?|rs?)?|s(?:ec(?:ond)?s?)?|[$€£¥]|usd|eur|twd|ntd|cny|pcs|units|ea|ics|分鐘|分钟|元)"
    r"\s*(?:(?:/|per)\s*(?:unit|pc|ic)\s*)?[)\]]?$"
)
_PER_UNIT = re.compile(r"(?<=time)perunit$|(?<=time)unit$|(?<=profit)unit$")


@dataclass(frozen=True)
class Header:
    row: Row
    columns: dict[str, Cell]
    """The heading of each role that was found."""


def plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def find_header(sheet: Sheet, vocabulary: Vocabulary, required: Collection[str]) -> Header | None:
    """The row that names the most required roles, if it names two or more. It may lack some."""
    rows = sheet.rows[:HEADER_ROWS]
    matches = [(row, _matches(row, vocabulary)) for row in rows]
    row, found = max(matches, key=lambda match: len(match[1].keys() & required), default=(None, {}))
    if row is None or len(found.keys() & required) < 2:
        return None
    for role, (first, *others) in found.items():
        if others:
            raise sheet.error(others[0], f"{first.text!r} and {others[0].text!r} could both be the {role}; rename one")
        if "time" in role:
            insist_on_minutes(sheet, first)
    return Header(row, {role: cells[0] for role, cells in found.items()})


def insist_on_minutes(sheet: Sheet, heading: Cell) -> None:
    if (unit := _UNIT.search(plain(heading.text))) and unit[1][0] in "hs":
        cause = "times are read as minutes; convert them, or drop the unit if every time in the book shares it"
        raise sheet.error(heading, cause, heading.text)


def _matches(row: Row, vocabulary: Vocabulary) -> dict[str, list[Cell]]:
    found = {}
    for role, tiers in vocabulary.items():
        words = [(_bare(cell.text, timed="time" in role), cell) for cell in row.cells.values()]
        by_tier = ([cell for word, cell in words if word in names.split()] for names in tiers)
        if cells := next(filter(None, by_tier), None):
            found[role] = cells
    return found


def _bare(heading: str, *, timed: bool) -> str:
    """Without punctuation, and without a unit that suits: "Profit/hour" and "Margin %" are no profit per unit."""
    text = plain(heading)
    if (unit := _UNIT.search(text)) and (unit[1][0] in "mhs分") == timed:
        text = text[: unit.start()]
    return _PER_UNIT.sub("", re.sub(r"[^\w%]|_", "", text))
