"""`icftosp show`"""

from argparse import Namespace

from icftosp.files import write_atomic
from icftosp.report.document import Paragraph
from icftosp.report.render.csv import render_csv
from icftosp.report.render.terminal import print_blocks
from icftosp.report.sections.one_run import run_blocks
from icftosp.results.folder import Folder
from icftosp.results.solutions import named_solution


def main(arguments: Namespace) -> int:
    results = Folder(arguments.folder).load()
    name = results.record_named(arguments.record)
    blocks = run_blocks(results, name)
    if arguments.solution:
        values = named_solution(results, name)
        write_atomic(arguments.solution, render_csv(["name", "value"], values.items()))
        blocks.append(Paragraph(f"The solution's {len(values):,} values: {arguments.solution}"))
    print_blocks(blocks)
    return 0
