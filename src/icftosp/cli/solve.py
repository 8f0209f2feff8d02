"""`icftosp solve`"""

import sys
from argparse import Namespace
from dataclasses import fields
from typing import Any

from icftosp.books.book import Book, read_book
from icftosp.books.options import BookOptions
from icftosp.cli.main import INTERRUPTED
from icftosp.cli.watching import watched
from icftosp.errors import InputError, NoPlanError
from icftosp.files import write_atomic
from icftosp.planner.incumbent import Incumbent
from icftosp.planner.reasons import rejection_reasons
from icftosp.planner.solve import improve
from icftosp.problem.instance_file import write_instance
from icftosp.report.plan_view import PlanView
from icftosp.report.render.plan_files import no_plan_json, plan_csv, plan_json
from icftosp.report.sections.tester_plan import plan_sections, reading_notes, summary
from icftosp.report.wording import one_line

NO_PLAN = 1


def main(arguments: Namespace) -> int:
    book = _read(arguments)
    if arguments.save_instance:
        write_instance(book.instance, arguments.save_instance)
    incumbent, code = Incumbent(book.instance), 0
    try:
        with watched(incumbent):
            improve(incumbent, arguments.solver, arguments.formulation, arguments.time_limit)
    except KeyboardInterrupt:
        incumbent.notes.append("Stopped early: this is the best plan so far.")
        code = INTERRUPTED
    try:
        plan = incumbent.plan()
    except NoPlanError as error:
        if arguments.json:
            print(no_plan_json(error, book.findings.warnings))
        for text in (*(f"Warning: {warning}" for warning in book.findings.warnings), str(error)):
            print(one_line(text), file=sys.stderr)
        return code or NO_PLAN
    view = PlanView(plan, book, rejection_reasons(book.instance, plan), arguments.start)
    # The plan is shown before any file is written, so that a bad path cannot cost it.
    _show(view, as_json=arguments.json)
    _write(view, arguments)
    return code


def _read(arguments: Namespace) -> Book:
    inputs = {
        path.resolve() for path in (arguments.book, arguments.setups, arguments.testers) if path
    }
    outputs = (arguments.csv, arguments.html, arguments.xlsx, arguments.save_instance)
    paths = [*inputs, *(path.resolve() for path in outputs if path)]
    if len(set(paths)) < len(paths):
        raise InputError(
            f"{max(paths, key=paths.count)}: is named twice; an output must not replace another file in use"
        )
    given: dict[str, Any] = vars(arguments) | {
        "columns": dict(arguments.columns),
        "exchange": dict(arguments.exchange),
    }
    return read_book(
        arguments.book,
        BookOptions(**{field.name: given[field.name] for field in fields(BookOptions)}),
    )


def _show(view: PlanView, *, as_json: bool) -> None:
    if as_json:
        print(plan_json(view))
        return
    from icftosp.report.render.terminal import print_blocks

    first, *details = plan_sections(
        view, brief=True
    )  # the summary goes last, where a terminal leaves it in view
    print_blocks(block for section in (*details, first) for block in section.blocks)


def _write(view: PlanView, arguments: Namespace) -> None:
    if arguments.csv:
        write_atomic(arguments.csv, plan_csv(view))
    if arguments.xlsx:
        from icftosp.report.render.plan_workbook import plan_workbook

        write_atomic(arguments.xlsx, plan_workbook(view, [*summary(view), *reading_notes(view)]))
    if arguments.html:
        from icftosp.report.charts.styles import LineStyles
        from icftosp.report.render.html import render_html

        page = render_html(
            "page.html", f"Plan for {view.instance.name}", plan_sections(view), LineStyles.of({})
        )
        write_atomic(arguments.html, page)
