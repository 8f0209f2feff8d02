"""Fits a table's columns into a width in characters, without splitting a word or a number."""

from collections.abc import Callable

from icftosp.report.document import Table


def column_widths(
    table: Table,
    room: int,
    gap: int,
    measure: Callable[[str], int] = len,
    longest_word: int = 10**6,
) -> list[int] | None:
    """None if the table cannot fit. A word longer than `longest_word` is taken to be breakable."""

    def word_width(text: str) -> int:
        return min(max(map(measure, text.split()), default=0), longest_word)

    least = []
    natural = []
    for column, header in enumerate(table.headers):
        cells = [row[column] for row in table.rows]
        # Headings and text may wrap between words; a number with its unit stays on one line.
        narrowest = word_width if column < table.text_columns else measure
        least.append(max([word_width(header), *map(narrowest, cells)]))
        natural.append(max(map(measure, [header, *cells])))
    spare = room - gap * (len(least) - 1) - sum(least)
    if spare < 0:
        return None
    # Text gets its room first: a wrapped heading costs one line, and wrapped text one for each row.
    widths = list(least)
    for columns in (range(table.text_columns), range(table.text_columns, len(widths))):
        while spare:
            cramped = [column for column in columns if widths[column] < natural[column]]
            if not cramped:
                break
            most_cramped = min(cramped, key=lambda column: widths[column])
            widths[most_cramped] += 1
            spare -= 1
    return widths
