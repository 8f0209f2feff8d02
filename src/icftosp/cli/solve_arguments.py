"""The arguments of `icftosp solve`. Nothing heavy is imported here, so that --help is instant."""

import re
from argparse import ArgumentParser, ArgumentTypeError
from datetime import datetime
from pathlib import Path

from icftosp.cli.floor_arguments import FLOOR_MEANINGS, add_floor_arguments
from icftosp.cli.numbers import not_negative

MEANINGS = """\
meanings for --column, with examples of their units:
  order, type, tester, plant, currency
  time:s  time:min/lot  time:h:mm  rate:units/h      test time, for each unit unless it says /lot
  sites  retest:%  retest:fraction                   units tested at once; the share tested again
  quantity  quantity:k  quantity:million
  profit  profit:/lot  price  cost  margin:%         profit, or price less a cost or at a margin
  release  due  deadline  due:h                      calendar dates, or time from the start
  late-cost:/h  late-cost:/unit/d                    for the whole lot unless it says /unit
  must-run  must-run:Hot,Urgent  hold                yes or no, or the values that mean yes
  status  status:Open,Released                       the statuses to plan
  from  to  setup:h                                  in a list of setups
  available:h  available:h/d  current-type  platform in the list of testers
  tester-status  tester-status:Up,Idle               there too: the statuses to plan
  ignore"""


def add_solve_arguments(parser: ArgumentParser) -> None:
    parser.epilog = f"{MEANINGS}\n{FLOOR_MEANINGS}"
    _add_book(parser)
    add_floor_arguments(parser)
    _add_reading(parser)
    _add_solving(parser)
    _add_output(parser)


def _add_book(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "book",
        type=Path,
        metavar="BOOK",
        help="an instance JSON, an orders CSV, or an .xlsx with orders and setups",
    )
    add(
        "--setups", type=Path, metavar="FILE", help="a from/to matrix, or rows of from, to and time"
    )
    add(
        "--testers",
        type=Path,
        metavar="FILE",
        help="rows of name, hours available and current type",
    )
    add("--capacity", type=not_negative, metavar="N", help="each tester's free minutes")
    add(
        "--horizon",
        type=not_negative,
        metavar="DAYS",
        help="the days to plan, where the testers are listed with hours per day",
    )
    add(
        "--overdue",
        choices=["run"],
        help="plan a required order whose deadline has passed, as early as it can run",
    )
    add(
        "--initial",
        metavar="TYPE",
        help="a tester's state at the start (default: Idle, or the one type without orders)",
    )
    add(
        "--start",
        type=_moment,
        metavar="DATETIME",
        help="when the plan begins, as in '2026-12-21 08:00'",
    )


def _add_reading(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading spreadsheets").add_argument
    add("--layout", type=Path, metavar="FILE", help="read the book as --save-layout has stored")
    add("--save-layout", type=Path, metavar="FILE", help="store how the book was read, as YAML")
    add(
        "--sheet",
        dest="sheets",
        action="append",
        default=[],
        metavar="NAME",
        help="a sheet of orders; repeat it for more",
    )
    add("--setups-sheet", metavar="NAME")
    add("--testers-sheet", metavar="NAME")
    add(
        "--column",
        dest="columns",
        type=_pair,
        action="append",
        default=[],
        metavar="HEADING=MEANING[:UNIT]",
        help="what a column holds; a letter may stand for the heading, and orders:, setups: or "
        "testers: may come before either",
    )
    add("--hidden-rows", choices=["plan", "skip"], help="what to do with orders in hidden rows")
    add("--struck-rows", choices=["plan", "skip"], help="and with those that are struck through")
    add(
        "--ignore-text",
        dest="ignore_texts",
        action="append",
        default=[],
        metavar="TEXT",
        help="a title, footnote or comment that begins so does not bear on the plan",
    )
    add(
        "--default-setup",
        type=_default_setup,
        metavar="MINUTES",
        help="for the setups that are missing; or forbidden",
    )
    add(
        "--setup-unit", metavar="UNIT", help="s, min, h, h:mm or m:ss, where the sheet does not say"
    )
    add(
        "--transpose-setups",
        action="store_true",
        help="the matrix runs from each column's type to each row's",
    )
    add(
        "--exchange",
        type=_rate,
        action="append",
        default=[],
        metavar="CURRENCY=RATE",
        help="the worth of a second currency, as in USD=32",
    )
    add(
        "--midnight",
        choices=["start", "end"],
        help="whether a due date at 00:00 means the start or the end of its day",
    )
    add("--date-order", choices=["dmy", "mdy", "ymd"], help="where the dates leave it open")
    add(
        "--decimal",
        choices=["point", "comma"],
        help="the decimal mark, where the files leave it open",
    )
    add(
        "--encoding",
        metavar="NAME",
        help="the code page of CSV files that are not Unicode, such as cp950",
    )


def _add_solving(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("solving").add_argument
    add(
        "--solver",
        metavar="NAME",
        help="exact, search, or a MILP solver such as scip "
        "(default: exact if it is quick, else search and highs)",
    )
    add(
        "--formulation",
        metavar="NAME",
        help="family, arc, time_indexed or paper (default: the best suited)",
    )
    add(
        "--time-limit",
        type=not_negative,
        default=60.0,
        metavar="SECONDS",
        help="then give the best plan found (default: 60)",
    )


def _add_output(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON")
    add(
        "--xlsx",
        type=Path,
        metavar="FILE",
        help="write your rows with the plan added, and a sheet for each tester",
    )
    add("--csv", type=Path, metavar="FILE", help="write the plan as CSV")
    add("--html", type=Path, metavar="FILE", help="write the plan as one page with a Gantt chart")
    add(
        "--save-instance",
        type=Path,
        metavar="FILE",
        help="write the book as instance JSON, for instances=files",
    )


def _moment(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text.strip().replace("/", "-")).replace(tzinfo=None)
    except ValueError:
        raise ArgumentTypeError(
            f"{text!r} is not a date and time such as '2026-12-21 08:00'"
        ) from None


def _pair(text: str) -> tuple[str, str]:
    # The values after a meaning may hold an = too.
    found = re.fullmatch(r"(.+)=([a-z-]+:.*)", text, re.DOTALL)
    name, value = found.groups() if found else text.rpartition("=")[::2]
    if not name or not value:
        raise ArgumentTypeError(f"{text!r} needs something on each side of an =")
    return name, value


def _rate(text: str) -> tuple[str, float]:
    currency, rate = _pair(text)
    return currency, not_negative(rate)


def _default_setup(text: str) -> float | str:
    return text if text == "forbidden" else not_negative(text)
