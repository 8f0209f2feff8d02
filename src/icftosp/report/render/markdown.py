"""GitHub-flavoured Markdown."""

import re
from collections.abc import Sequence

from icftosp.report.document import Block, Chart, Paragraph, Section, Table
from icftosp.report.wording import one_line

# An underscore inside a word is no emphasis, and reads better unescaped.
_ACTIVE = re.compile(r"[\\`*\[\]|~$#]|(?<![^\W_])_|_(?![^\W_])|^[-+](?= )|(?<=www)\.|:(?=//)")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_STYLES = {"lead": "**{}**", "warning": "> {}"}


def escape(text: str) -> str:
    return _ACTIVE.sub(r"\\\g<0>", one_line(text).translate(_ENTITIES))


def render_markdown(title: str, sections: Sequence[Section], *, figures: bool = False) -> str:
    """With `figures`, charts are shown from figures/NAME.svg; without, they are left out."""
    parts = [f"# {escape(title)}"]
    for section in sections:
        blocks = [block for block in section.blocks if figures or not isinstance(block, Chart)]
        if blocks:
            parts += [f"## {escape(section.title)}", *map(_block, blocks)]
    return "\n\n".join(parts) + "\n"


def _block(block: Block) -> str:
    if isinstance(block, Paragraph):
        if block.style == "code":
            return f"    {one_line(block.text)}"
        return _STYLES.get(block.style, "{}").format(escape(block.text))
    if isinstance(block, Chart):
        title = escape(block.title)
        return f"### {title}\n\n{escape(block.note)}\n\n![{title}](figures/{block.name}.svg)"
    return _table(block)


def _table(table: Table) -> str:
    rule = ["---" if column < table.text_columns else "--:" for column in range(len(table.headers))]
    cells = [list(map(escape, row)) for row in table.rows]
    for row, column in table.bold:
        cells[row][column] = f"**{cells[row][column]}**"
    rows = [list(map(escape, table.headers)), rule, *cells]
    grid = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    body = "\n\n".join(filter(None, [grid, escape(table.note)]))
    if table.detail:
        return f"<details><summary>{escape(table.title)}</summary>\n\n{body}\n\n</details>"
    return f"### {escape(table.title)}\n\n{body}" if table.title else body
