"""`icftosp show`"""

from argparse import Namespace

from icftosp.report.render.terminal import print_blocks
from icftosp.report.sections.one_run import run_blocks
from icftosp.results.folder import Folder


def main(arguments: Namespace) -> int:
    results = Folder(arguments.folder).load()
    print_blocks(run_blocks(results, results.record_named(arguments.record)))
    return 0
