"""`icftosp tune`"""

import shlex
import time
from argparse import Namespace
from pathlib import Path

from icftosp.campaign.suite import load_suite
from icftosp.cli.finish import dated_folder, report_folder
from icftosp.cli.progress import ProgressDisplay
from icftosp.cli.run import without_folders
from icftosp.cli.tuned_command import tuned_command
from icftosp.files import write_atomic
from icftosp.overrides.campaigns import compose
from icftosp.overrides.info import show_if_asked
from icftosp.report.document import Block, Paragraph
from icftosp.report.render.markdown import render_markdown
from icftosp.report.render.terminal import print_blocks
from icftosp.report.sections.tuning import tuning_sections
from icftosp.tuning.tuner import Tuning, tune


def main(arguments: Namespace) -> int:
    started = time.monotonic()
    words = arguments.overrides
    if show_if_asked(words):
        return 0
    campaign = compose(words, str(dated_folder()))
    out = campaign.out
    try:
        with ProgressDisplay() as display:
            tuning = tune(campaign, load_suite(campaign.instances, display), display, started)
    except KeyboardInterrupt:
        command = ["icftosp", "tune", *without_folders(words), f"out={out}"]
        print(f"To resume: {shlex.join(command)}")
        raise
    failed = report_folder(out / "test", list(tuning.test.runs["record"]), quiet=True)
    _report(tuning, tuned_command(tuning, campaign), out)
    return int(campaign.strict and (failed or tuning.in_doubt))


def _report(tuning: Tuning, command: list[str], out: Path) -> None:
    """A terminal is read from its last line, so there the verdict comes last."""
    sections = tuning_sections(tuning, command)
    write_atomic(out / "tuning.md", render_markdown("Tuning", sections))
    verdict, *details = sections
    blocks: list[Block] = []
    for section in reversed(details):
        blocks += section.blocks
    for path in (*tuning.files, out / "tuning.md", out / "test" / "report.html"):
        blocks.append(Paragraph(str(path), "code"))
    print_blocks([*blocks, Paragraph(""), *reversed(verdict.blocks)])
