"""`icftosp history`"""

from argparse import Namespace

from icftosp.analysis.history import history
from icftosp.cli.finish import dated_folder
from icftosp.files import write_atomic
from icftosp.report.document import Paragraph
from icftosp.report.render.csv import frame_csv
from icftosp.report.render.html import render_html
from icftosp.report.render.terminal import print_blocks
from icftosp.report.sections.history import history_sections, history_styles
from icftosp.results.folder import Folder


def main(arguments: Namespace) -> int:
    folders = [Folder(path).load() for path in arguments.folders]
    table = history(folders, arguments.measure, folders[-1].conventions)
    styles = history_styles(table)
    sections = history_sections(table.assign(contender=table["label"]), arguments.measure, styles)
    out = arguments.out or dated_folder()
    write_atomic(out / "history.csv", frame_csv(table))
    write_atomic(out / "history.html", render_html("page.html", "History", sections, styles))
    lead, *rest = sections[0].blocks
    files = [Paragraph(str(out / name), "code") for name in ("history.csv", "history.html")]
    print_blocks([*rest, *files, lead])
    return 0
