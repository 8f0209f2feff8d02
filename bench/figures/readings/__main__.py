"""Counts how `icftosp solve` reads a set of model-written order books.

A book is right if every time, sum of money, date, setup and rule was read as in the instance that
it was made from. Any other reading is warned about if a warning names the book's trap, or the
option that mends each wrong figure. Otherwise it is silently wrong. Every warning on a plain book
is needless.
"""

import argparse
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from bench.figures.readings.books import KINDS, SETS, Book, load_set
from bench.figures.readings.scoring import OUTCOMES, RIGHT, Reading, read

_TINY_STEP = 25


def _has_needless_warning(book: Book, reading: Reading) -> bool:
    return book.kind == "plain" and bool(reading.warnings)


def _show(book: Book, reading: Reading) -> None:
    print(f"{reading.outcome}: {book.name} ({book.kind})")
    for fault in reading.faults:
        print(f"    {fault}")
    for warning in reading.warnings:
        print(f"    Warning: {warning}")


def measure(books: list[Book], folder: Path, *, verbose: bool) -> None:
    counts: dict[str, Counter[str]] = {kind: Counter() for kind in KINDS}
    needless = 0
    for book in books:
        reading = read(book, folder / book.name.replace(" ", "-"))
        counts[book.kind][reading.outcome] += 1
        needless += _has_needless_warning(book, reading)
        if verbose and (reading.outcome != RIGHT or _has_needless_warning(book, reading)):
            _show(book, reading)
    for kind, count in counts.items():
        outcomes = ", ".join(f"{count[outcome]} {outcome}" for outcome in OUTCOMES)
        print(f"{count.total()} {kind} model-written books: {outcomes}")
    plain = counts["plain"].total()
    print(f"Needless warnings: on {needless} of {plain} plain books ({needless / plain:.1%})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", choices=SETS)
    parser.add_argument("--verbose", action="store_true", help="show each book that falls short")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="leave the files there")
    parser.add_argument("--tiny", action="store_true", help="only a few of the books")
    arguments = parser.parse_args()
    books = load_set(arguments.set)[:: _TINY_STEP if arguments.tiny else 1]
    with TemporaryDirectory() as temporary:
        measure(books, arguments.keep or Path(temporary), verbose=arguments.verbose)


if __name__ == "__main__":
    main()
