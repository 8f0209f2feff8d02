"""Tells the rows to plan from totals, remarks, hidden rows, and orders that are cancelled or held."""

import re

from icftosp.books.columns import Column, option
from icftosp.books.headings import Header
from icftosp.books.numbers import is_number
from icftosp.books.options import BookOptions, Findings
from icftosp.books.setups import Setups
from icftosp.books.sheet import Row
from icftosp.books.totals import is_total
from icftosp.books.units import plain
from icftosp.prose import listed

_STOPPED = re.compile(
    r"\b(cancel\w*|(on)?hold|held|closed|shipped|scrap\w*|void\w*|deleted|suspended|blocked)\b"
    r"|取消|暂停|暂缓|扣留|扣货|冻结|结案|已出货|作废|报废|关闭"
    r"|^(done|completed?|finished|已?完[成工])$"  # alone, since "Assembly complete" means ready for test
)
_OPEN = re.compile(
    r"\b(released?|open|new|ready|wait\w*|queued?|planned|scheduled|confirmed|approved|active|firm|pending|normal|ok)\b"
    r"|下达|待测|待排|待料|等待|正常|确认|核准|发放|放行|已排程"
)
_DOUBT = re.compile(r"\b(not?|non|un\w+|part\w*|off|request\w*|if)\b|[未不非]|解除|部分|\?")
_YES = frozenset("y yes x true t 1 ✓ ✔ √ v ● must required 是 必须 必做".split())
_NO = frozenset(["", *"n no false f 0 0.0 - – — none n/a na 否 不 无 正常 optional".split()])


def says_yes(header: Header, column: Column, row: Row) -> bool:
    text = plain(column.of(row).text)
    if column.values:
        return text in map(plain, column.values)
    if text not in _YES | _NO:
        advice = option(column.heading, f"{column.meaning}:{column.of(row).text:.40}")
        raise header.fault(
            column,
            row,
            f"{column.of(row).text!r:.60} is neither yes nor no; list what means yes, as with {advice}",
        )
    return text in _YES


def order_rows(
    header: Header, setups: Setups, options: BookOptions, findings: Findings
) -> tuple[list[Row], dict[int, str]]:
    """The rows that hold orders, and by their numbers why some of those are not to be planned."""
    rows, totals, remarks = list[Row](), [], []
    figures = [
        column
        for meaning in ("time", "rate", "quantity", "profit", "price")
        for column in header.candidates.get(meaning, ())[:1]
    ]
    labels = [
        column for meaning in ("order", "type") for column in header.candidates.get(meaning, ())
    ]
    for row in header.rows():
        typed = any(
            setups.find(cell.text) for cell in row.cells.values() if not is_number(cell)
        ) or any(setups.find(c.of(row).text) for c in labels)
        suspects = [column.of(row) for column in labels] if typed else row.cells.values()
        if (
            any(is_total(cell.text, alone=typed) for cell in suspects)
            or _is_subtotal(row, labels, setups)
            or _sums_up(row, rows, labels, figures)
        ):
            totals.append(row.number)
        elif len(row.cells) == 1 and not any(column.of(row).text for column in figures):
            remarks.append(row)
        else:
            rows.append(row)
    if totals:
        findings.notes.append(f"Skipped as totals: {_rows(totals)}.")
    for row in remarks[:3]:
        (cell,) = row.cells.values()
        findings.warnings.append(
            f"Row {row.number} was skipped, since it holds nothing but {cell.text!r:.80}."
        )
    if remarks[3:]:
        findings.warnings.append(f"So were {_rows([row.number for row in remarks[3:]])}.")
    return rows, _hidden(header, rows, options, findings) | _stopped(header, rows, findings)


def _rows(numbers: list[int]) -> str:
    return f"row{'s' * (len(numbers) > 1)} {listed(numbers)}"


def _is_subtotal(row: Row, labels: list[Column], setups: Setups) -> bool:
    """A name such as "QFN48 total", as a spreadsheet's own subtotals have."""
    texts = (column.of(row).text for column in labels)
    return any(
        is_total(text) and setups.find(re.sub(r"\s*([a-zA-Z]+|[^\x00-\x7f]{2})$", "", text))
        for text in texts
    )


def _sums_up(row: Row, above: list[Row], labels: list[Column], figures: list[Column]) -> bool:
    """Whether a row with no name and no type holds the sum of a column."""
    if not above or not labels or any(column.of(row).text for column in labels):
        return False

    def digits(own: Row, column: Column) -> float:
        return column.of(own).number or float(re.sub(r"\D", "", column.of(own).text)[:15] or 0)

    return any(
        0 < digits(row, column) == sum(digits(own, column) for own in above) for column in figures
    )


def _hidden(
    header: Header, rows: list[Row], options: BookOptions, findings: Findings
) -> dict[int, str]:
    hidden = [row.number for row in rows if row.number in header.sheet.hidden]
    if hidden and not options.hidden_rows:
        findings.warnings.append(
            f"Sheet {header.sheet.name!r} has orders that are hidden or filtered out, in {_rows(hidden)}. They were "
            "planned like the rest; say --hidden-rows skip or --hidden-rows plan."
        )
    return dict.fromkeys(hidden, "its row is hidden") if options.hidden_rows == "skip" else {}


def _stopped(header: Header, rows: list[Row], findings: Findings) -> dict[int, str]:
    reasons = {}
    for column in header.candidates.get("hold", ()):
        for row in rows:
            text = plain(column.of(row).text)
            # Such a column often holds the reason for the hold in place of a yes.
            if says_yes(header, column, row) if column.values else text not in _NO:
                reasons[row.number] = f'its "{column.heading.text}" is {column.of(row).text}'
    for column in header.candidates.get("status", ()):
        unknown = dict[str, None]()
        for row in rows:
            text = column.of(row).text
            stopped = (
                plain(text) not in map(plain, column.values)
                if column.values
                else _is_stopped(plain(text))
            )
            if stopped:
                reasons[row.number] = f"its status is {text or 'blank'}"
            elif stopped is None:
                unknown[text] = None
        if unknown:
            planned = dict.fromkeys(
                column.of(row).text for row in rows if row.number not in reasons
            )
            findings.warnings.append(
                f"Orders with the status {listed(map(repr, unknown))} were planned, and may not be open. "
                "List the statuses to plan, "
                f"as with {option(column.heading, 'status:' + ','.join(list(planned)[:8]))}."
            )
    return reasons


def _is_stopped(status: str) -> bool | None:
    """None where it cannot be told, as of "Running" or "Hold released"."""
    if status in ("", "未完成", "未结案", "未开始", "not started"):
        return False
    status = status.replace("_", " ")
    stopped, is_open = bool(_STOPPED.search(status)), bool(_OPEN.search(status))
    return None if stopped == is_open or _DOUBT.search(status) else stopped
