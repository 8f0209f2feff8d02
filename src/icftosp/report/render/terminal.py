"""Text and tables for a terminal of any width from 60 columns up."""

import os
import sys
from collections.abc import Iterable

import rich.box
import rich.table
from rich.cells import cell_len
from rich.console import Console
from rich.padding import Padding

from icftosp.report.document import Block, Paragraph, Table
from icftosp.report.render.columns import column_widths
from icftosp.report.wording import one_line

_STYLES = {"lead": "bold", "warning": "yellow", "note": "dim"}
_GAP = 2
_LOG_WIDTH = 160


def print_blocks(blocks: Iterable[Block]) -> None:
    has_edge = sys.stdout.isatty() or "COLUMNS" in os.environ  # a log file has none to wrap against
    console = Console(
        markup=False,
        emoji=False,
        highlight=False,
        width=None if has_edge else _LOG_WIDTH,
        force_jupyter=False,
    )
    for block in blocks:
        if isinstance(block, Paragraph):
            # A path or a command stays one line, so that it can be copied.
            whole = block.style == "code" or not has_edge or " --" in block.text
            console.print(one_line(block.text), style=_STYLES.get(block.style), soft_wrap=whole)
        elif isinstance(block, Table):
            _print_table(console, block)


def _print_table(console: Console, table: Table) -> None:
    console.print(f"\n{one_line(table.title)}" if table.title else "", style="bold")
    widths = column_widths(table, console.width, _GAP, cell_len)
    if widths:
        console.print(_grid(table, widths))
        console.print()
    else:
        _print_stacked(console, table)


def _grid(table: Table, widths: list[int]) -> rich.table.Table:
    grid = rich.table.Table(
        box=rich.box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, _GAP - 1, 0, 0)
    )
    for column, (header, width) in enumerate(zip(table.headers, widths, strict=True)):
        grid.add_column(
            one_line(header),
            justify="left" if column < table.text_columns else "right",
            width=width,
        )
    for row in table.rows:
        grid.add_row(*map(one_line, row))
    return grid


def _print_stacked(console: Console, table: Table) -> None:
    """A few lines for each row, where its columns do not fit side by side."""
    for first, *rest in table.rows:
        console.print(one_line(first))
        pairs = zip(table.headers[1:], rest, strict=True)
        facts = [f"{header}: {cell}" for header, cell in pairs if cell]
        console.print(Padding(one_line("; ".join(facts)), (0, 0, 0, 2), expand=False))
    console.print()
