"""The arguments of `icftosp inspect`. Nothing heavy is imported here, so that --help is instant."""

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path

from icftosp.cli.numbers import not_negative


def add_inspect_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="an MPS or LP file, packed or not")
    add("--json", action="store_true", help="print the findings as JSON")
    add(
        "--time-limit",
        type=_seconds,
        default=60.0,
        metavar="SECONDS",
        help="for all the solving, the search for a conflict included (default: 60)",
    )
    add(
        "--lp-only",
        action="store_true",
        help="solve the LP alone: look for no integer solution and no conflict",
    )
    add("--sense", choices=["min", "max"], help="for a file that states none")
    add("--writer", metavar="NAME", help="the program that wrote a file that does not say")


def _seconds(text: str) -> float:
    if not_negative(text) == 0:
        raise ArgumentTypeError(f"{text!r} is not a number above 0")
    return float(text)
