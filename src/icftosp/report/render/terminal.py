"""Text and tables for a terminal."""

import sys
from collections.abc import Iterable

import rich.box
import rich.table
from rich.console import Console

from icftosp.report.document import Block, Paragraph, Table
from icftosp.report.wording import one_line

_STYLES = {"lead": "bold", "warning": "yellow", "note": "dim"}


def print_blocks(blocks: Iterable[Block]) -> None:
    width = None if sys.stdout.isatty() else 160  # a log file has no edge to squeeze tables against
    console = Console(markup=False, emoji=False, highlight=False, width=width)
    for block in blocks:
        if isinstance(block, Paragraph):
            console.print(one_line(block.text), style=_STYLES.get(block.style), soft_wrap=True)
        elif isinstance(block, Table):
            table = rich.table.Table(box=rich.box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
            for column, header in enumerate(block.headers):
                table.add_column(header, justify="left" if column < block.text_columns else "right", overflow="fold")
            for row in block.rows:
                table.add_row(*map(one_line, row))
            console.print(f"\n{one_line(block.title)}" if block.title else "", style="bold")
            console.print(table)
            console.print()
