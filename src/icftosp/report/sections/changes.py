"""The section with which a plan opens, if there was one before it."""

from icftosp.report.changes_view import HEADINGS, NO_LONGER_OPEN, ChangesView
from icftosp.report.document import Block, Paragraph, Table

_MOST_ROWS_IN_BRIEF = 40


def change_blocks(changes: ChangesView | None, *, brief: bool) -> list[Block]:
    if changes is None:
        return []
    blocks: list[Block] = [Paragraph(changes.headline, "lead"), *map(Paragraph, changes.details)]
    if brief and len(changes.rows) > _MOST_ROWS_IN_BRIEF:
        blocks.append(Paragraph("For each change, give --xlsx, --html or --json.", "note"))
    elif changes.rows:
        blocks.append(Table("changes", "", HEADINGS, changes.rows, len(HEADINGS)))
    closed = changes.no_longer_open
    if closed and not brief:
        title = f"{NO_LONGER_OPEN}: {len(closed):,}"
        blocks.append(Table("closed", title, HEADINGS, closed, len(HEADINGS), detail=True))
    return blocks
