"""The arguments of `icftosp solve` for a floor that is already running."""

from argparse import ArgumentParser
from pathlib import Path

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
