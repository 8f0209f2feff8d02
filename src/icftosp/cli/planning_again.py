"""`icftosp solve --previous`"""

from argparse import Namespace

from icftosp.books.book import Book
from icftosp.books.floor.previous import Previous, read_previous
from icftosp.books.options import BookOptions
from icftosp.errors import InputError


def previous_plan(arguments: Namespace, book: Book) -> Previous | None:
    """What there is to tell of it joins the book's findings."""
    if not arguments.previous:
        for flag, value in (
            ("--change-cost", arguments.change_cost),
            ("--freeze", arguments.freeze),
        ):
            if value is not None:
                raise InputError(f"{flag} needs the plan to keep to; give it with --previous FILE")
        return None
    options = BookOptions(start=book.start, date_order=arguments.date_order)
    names = [row.order for row in book.source]
    return read_previous(
        arguments.previous, book.instance, names, options, book.findings, arguments.freeze
    )
