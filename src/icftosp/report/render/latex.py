"""Tables as whole floats, for LaTeX's booktabs package. One too large for a page is split."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import replace

from icftosp.report.document import Table
from icftosp.report.render.columns import column_widths
from icftosp.report.wording import one_line

_BY_BACKSLASH = {character: f"\\{character}" for character in "&%$#_{}"}
# These would be read as part of a preceding command.
_BY_BRACES = {character: f"{{{character}}}" for character in "[]*"}
_BY_COMMAND = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "×": r"$\times$",
    "–": "--",
    '"': r"\texttt{\char34}",
}
_ESCAPES = str.maketrans(_BY_BACKSLASH | _BY_BRACES | _BY_COMMAND)
# What a page of the article class holds in \footnotesize, counted in characters and lines.
_PAGE_WIDTH = 78
_PAGE_LINES = 46
_GAP = 2
_LONGEST_WORD = 24
_PIECE = re.compile(r"[^/=_.-]{1,12}[/=_.-]*|[/=_.-]+")  # where a longer word may break
_OUTSIDE_A_FLOAT = r"\ifcsname @captype\endcsname\else"
_BEGIN_FLOAT = r"\def\icftospEndFloat{\end{table}}\begin{table}[htbp]"


def render_latex(table: Table, caption: str) -> str:
    parts = []
    for part, widths in _side_by_side(table):
        parts += [(part, widths, rows) for rows in _pages(part, widths)]
    lines = [
        r"% Needs \usepackage{booktabs}. Inside a float of your own, this gives the bare tabular."
    ]
    for number, (part, widths, rows) in enumerate(parts):
        text = f"{caption} (continued)." if number else f"{caption}. {table.note}"
        label = "" if number else rf"\label{{tab:{table.name}}}"
        lines += [
            rf"\begingroup{_OUTSIDE_A_FLOAT}{_BEGIN_FLOAT}",
            rf"\caption{{{_escaped(text.strip())}}}{label}",
            r"\smallskip\centering\footnotesize\setlength{\tabcolsep}{4pt}\fi",
            *_tabular(part, widths, rows),
            r"\csname icftospEndFloat\endcsname\endgroup",
            "",
        ]
    return "\n".join(lines)


def _side_by_side(table: Table) -> Iterator[tuple[Table, list[int]]]:
    """The table, or parts of it that each repeat its text columns."""
    text = list(range(table.text_columns))
    remaining = list(range(table.text_columns, len(table.headers)))
    while True:
        for count in range(len(remaining), -1, -1):
            part = _with_columns(table, text + remaining[:count])
            widths = column_widths(part, _PAGE_WIDTH, _GAP, longest_word=_LONGEST_WORD)
            if widths or count <= 1:
                break
        if not widths:  # nothing fits, so all get the same
            widths = [_PAGE_WIDTH // len(part.headers) - _GAP] * len(part.headers)
        yield part, widths
        remaining = remaining[count:]
        if not remaining:
            return


def _with_columns(table: Table, columns: list[int]) -> Table:
    return replace(
        table,
        headers=[table.headers[column] for column in columns],
        rows=[[row[column] for column in columns] for row in table.rows],
        bold=frozenset(
            (row, columns.index(column)) for row, column in table.bold if column in columns
        ),
    )


def _pages(table: Table, widths: list[int]) -> Iterator[range]:
    first = 0
    lines = 0
    for number, row in enumerate(table.rows):
        height = max(
            len(textwrap.wrap(cell, max(width, 1))) for cell, width in zip(row, widths, strict=True)
        )
        if lines and lines + height > _PAGE_LINES:
            yield range(first, number)
            first = number
            lines = 0
        lines += height
    yield range(first, len(table.rows))


def _tabular(table: Table, widths: list[int], rows: range) -> list[str]:
    wraps = [
        any(len(row[column]) > width for row in table.rows) for column, width in enumerate(widths)
    ]

    def alignment(column: int) -> str:
        if column >= table.text_columns:
            return "r"
        return rf"p{{{widths[column] / _PAGE_WIDTH:.2f}\linewidth}}" if wraps[column] else "l"

    def heading(column: int) -> str:
        lines = textwrap.wrap(
            one_line(table.headers[column]), max(widths[column], 1), break_on_hyphens=False
        )
        side = "l" if column < table.text_columns else "r"
        stacked = r"\\".join(map(_escaped, lines))
        if len(lines) < 2:
            return stacked
        return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{stacked}\end{{tabular}}"

    def cell(row: int, column: int) -> str:
        text = table.rows[row][column]
        if wraps[column] and column < table.text_columns:
            pieces = _PIECE.findall(text) if _has_long_word(text, widths[column]) else [text]
            return r"\rightskip=0pt plus 1fil\relax " + r"\allowbreak{}".join(map(_escaped, pieces))
        return rf"\textbf{{{_escaped(text)}}}" if (row, column) in table.bold else _escaped(text)

    columns = range(len(widths))
    return [
        rf"\begin{{tabular}}{{@{{}}{''.join(map(alignment, columns))}@{{}}}}",
        r"\toprule",
        " & ".join(map(heading, columns)) + r" \\",
        r"\midrule",
        *(" & ".join(cell(row, column) for column in columns) + r" \\" for row in rows),
        r"\bottomrule",
        r"\end{tabular}",
    ]


def _has_long_word(text: str, width: int) -> bool:
    return any(len(word) > width for word in text.split())


def _escaped(text: str) -> str:
    return one_line(text).translate(_ESCAPES)
