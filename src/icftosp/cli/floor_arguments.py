"""The arguments of `icftosp solve` for a floor that is already running."""

from argparse import ArgumentParser
from pathlib import Path

from icftosp.cli.numbers import not_negative

FLOOR_MEANINGS = """\
and for a running floor:
  rule-attribute  from  to  setup:h                  in the setup rules
  attribute:Kit                                      an order's or a tester's value of that one
  day  from  to  duration:h  reason                  in a calendar, with tester
  running-on  end  remaining  remaining-time:h       of a lot that is running"""


def add_floor_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("a running floor").add_argument
    add(
        "--setup-rules",
        type=Path,
        metavar="FILE",
        help="in place of --setups: rows of attribute, from, to and time",
    )
    add(
        "--calendar",
        dest="calendars",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="shifts, holidays or maintenance; repeat it for more",
    )
    add(
        "--running",
        metavar="STATUSES",
        help="those of a lot that is on a tester, as in WIP,Loaded; or none "
        "(default: Running, In test and the like)",
    )
    add(
        "--previous",
        type=Path,
        metavar="PLAN",
        help="what --json, --csv or --xlsx wrote last time, edited or not; the plan keeps to it",
    )
    add(
        "--change-cost",
        type=not_negative,
        metavar="MONEY",
        help="what moving or dropping a planned lot must earn "
        "(default: a small share of a mean order's profit)",
    )
    add(
        "--freeze",
        type=not_negative,
        metavar="HOURS",
        help="keep the lots that the previous plan starts this soon, on their testers and in turn",
    )
