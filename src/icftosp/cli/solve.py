"""`icftosp solve`"""

from argparse import Namespace

from icftosp.books.book import read_book
from icftosp.cli.main import INTERRUPTED
from icftosp.cli.watching import watched
from icftosp.errors import InputError
from icftosp.files import write_atomic
from icftosp.planner.incumbent import Incumbent
from icftosp.planner.solve import improve
from icftosp.problem.instance_file import write_instance
from icftosp.report.render.plan_files import plan_csv, plan_json
from icftosp.report.sections.tester_plan import plan_sections


def main(arguments: Namespace) -> int:
    files = [arguments.book, arguments.setups, arguments.csv, arguments.html, arguments.save_instance]
    paths = [path.resolve() for path in files if path]
    if len(set(paths)) < len(paths):
        raise InputError(
            f"{max(paths, key=paths.count)}: is named twice; an output must not replace another file in use"
        )
    book = read_book(
        arguments.book,
        arguments.setups,
        arguments.capacity,
        arguments.initial,
        arguments.encoding,
        arguments.decimal,
    )
    instance = book.instance
    if arguments.save_instance:
        write_instance(instance, arguments.save_instance)
    incumbent, code = Incumbent(instance), 0
    try:
        with watched(incumbent):
            improve(incumbent, arguments.solver, arguments.formulation, arguments.time_limit)
    except KeyboardInterrupt:
        incumbent.notes.append("Stopped early: this is the best plan so far.")
        code = INTERRUPTED
    plan = incumbent.plan()
    sections = plan_sections(plan, instance, book.notes)
    # The plan is shown before any file is written, so that a bad path cannot cost it.
    if arguments.json:
        print(plan_json(plan, book.notes))
    else:
        from icftosp.report.render.terminal import print_blocks

        summary, *details = sections  # the summary goes last, where a terminal leaves it in view
        print_blocks(block for section in (*details, summary) for block in section.blocks)
    if arguments.csv:
        write_atomic(arguments.csv, plan_csv(plan, instance))
    if arguments.html:
        from icftosp.report.charts.styles import LineStyles
        from icftosp.report.render.html import render_html

        write_atomic(arguments.html, render_html("page.html", f"Plan for {instance.name}", sections, LineStyles.of({})))
    return code
