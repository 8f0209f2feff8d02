"""`icftosp tune`"""

import shlex
import time
from argparse import Namespace

from icftosp.campaign.suite import load_suite
from icftosp.cli.finish import dated_folder, report_folder
from icftosp.cli.progress import ProgressDisplay
from icftosp.cli.run import without_folders
from icftosp.files import write_atomic
from icftosp.overrides.campaigns import compose
from icftosp.overrides.info import show_if_asked
from icftosp.report.document import Paragraph
from icftosp.report.render.markdown import render_markdown
from icftosp.report.render.terminal import print_blocks
from icftosp.report.sections.tuning import tuning_sections
from icftosp.tuning.tuner import tune


def main(arguments: Namespace) -> int:
    started, words = time.monotonic(), arguments.overrides
    if show_if_asked(words):
        return 0
    campaign = compose(words, str(dated_folder()))
    out = campaign.out
    try:
        with ProgressDisplay() as display:
            tuning = tune(campaign, load_suite(campaign.instances), display, started)
    except KeyboardInterrupt:
        print(
            f"To resume: {shlex.join(['icftosp', 'tune', *without_folders(words), f'out={out}'])}"
        )
        raise
    failed = report_folder(out / "test", list(tuning.held_out_runs["record"]), quiet=True)
    verdict, *details = sections = tuning_sections(tuning, out)
    write_atomic(out / "tuning.md", render_markdown("Tuning", sections))
    files = [
        Paragraph(str(path), "code")
        for path in (*tuning.files, out / "tuning.md", out / "test" / "report.html")
    ]
    tables = [block for section in reversed(details) for block in section.blocks]
    print_blocks([*tables, *files, Paragraph(""), *reversed(verdict.blocks)])
    return int(failed and campaign.strict)
