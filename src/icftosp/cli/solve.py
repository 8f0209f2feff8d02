"""`icftosp solve`"""

import sys
from argparse import Namespace
from dataclasses import fields
from itertools import chain
from typing import Any

from icftosp.books.book import Book, read_book
from icftosp.books.layout import layout_text
from icftosp.books.options import BookOptions
from icftosp.cli.main import INTERRUPTED
from icftosp.cli.planning_again import previous_plan
from icftosp.cli.watching import watched
from icftosp.errors import InputError, NoPlanError
from icftosp.files import write_atomic
from icftosp.planner.incumbent import Incumbent
from icftosp.planner.reasons import rejection_reasons
from icftosp.planner.replanning import Replanning
from icftosp.planner.solve import improve
from icftosp.planner.time_limit import TimeLimit
from icftosp.problem.instance_file import write_instance
from icftosp.report.plan_view import PlanView
from icftosp.report.render.plan_files import no_plan_json, plan_csv, plan_json
from icftosp.report.sections.tester_plan import plan_sections, reading_notes, summary
from icftosp.report.wording import one_line

NO_PLAN = 1
_REASON_SECONDS = 4.0


def main(arguments: Namespace) -> int:
    book = _read(arguments)
    previous = previous_plan(arguments, book)
    if arguments.save_layout:
        write_atomic(arguments.save_layout, layout_text(book.options, book.findings))
    if arguments.save_instance:
        write_instance(book.instance, arguments.save_instance)
    limit = TimeLimit(arguments.time_limit)
    again = None
    if previous:
        again = Replanning(
            book.instance, previous.sequences, arguments.change_cost, previous.frozen
        )
    incumbent = again.incumbent if again else Incumbent(book.instance)
    code = 0
    try:
        with watched(incumbent, again.offset if again else None):
            improve(incumbent, arguments.solver, arguments.formulation, limit)
    except KeyboardInterrupt:
        incumbent.notes.append("Stopped early: this is the best plan so far.")
        code = INTERRUPTED
    try:
        plan = (again or incumbent).plan(limit.left_with_grace())
    except NoPlanError as error:
        _show_no_plan(error, book, as_json=arguments.json)
        return code or NO_PLAN
    reasons = rejection_reasons(book.instance, plan, min(limit.left_with_grace(), _REASON_SECONDS))
    view = PlanView(plan, book, reasons, book.start, previous)
    # The plan is shown before any file is written, so that a bad path cannot cost it.
    _show(view, as_json=arguments.json)
    _write(view, arguments)
    return code


def _read(arguments: Namespace) -> Book:
    _check_paths(arguments)
    if arguments.save_layout and arguments.book.suffix.lower() == ".json":
        raise InputError(
            f"{arguments.book}: --save-layout is for spreadsheets, not for instance JSON"
        )
    given: dict[str, Any] = vars(arguments) | {
        "columns": dict(arguments.columns),
        "exchange": dict(arguments.exchange),
    }
    options = {field.name: given[field.name] for field in fields(BookOptions)}
    return read_book(arguments.book, BookOptions(**options))


def _check_paths(arguments: Namespace) -> None:
    inputs = [arguments.book, arguments.setups, arguments.setup_rules, arguments.testers]
    inputs += [*arguments.calendars, arguments.previous]
    outputs = (arguments.csv, arguments.html, arguments.xlsx, arguments.save_instance)
    in_use = {path.resolve() for path in inputs if path}
    if arguments.layout and arguments.layout != arguments.save_layout:
        in_use.add(arguments.layout.resolve())
    for output in filter(None, (*outputs, arguments.save_layout)):
        path = output.resolve()
        if path in in_use:
            raise InputError(
                f"{path}: is named twice; an output must not replace another file in use"
            )
        in_use.add(path)


def _show_no_plan(error: NoPlanError, book: Book, *, as_json: bool) -> None:
    if as_json:
        print(no_plan_json(error, book.findings.warnings))
    for warning in book.findings.warnings:
        print(one_line(f"Warning: {warning}"), file=sys.stderr)
    print(one_line(str(error)), file=sys.stderr)


def _show(view: PlanView, *, as_json: bool) -> None:
    if as_json:
        print(plan_json(view))
        return
    from icftosp.report.render.terminal import print_blocks

    # The summary goes last, where a terminal leaves it in view.
    sections = plan_sections(view, brief=True)
    sections.sort(key=lambda section: section.name in ("changes", "plan"))
    print_blocks(chain.from_iterable(section.blocks for section in sections))


def _write(view: PlanView, arguments: Namespace) -> None:
    if arguments.csv:
        write_atomic(arguments.csv, plan_csv(view))
    if arguments.xlsx:
        from icftosp.report.render.plan_workbook import plan_workbook

        write_atomic(arguments.xlsx, plan_workbook(view, [*summary(view), *reading_notes(view)]))
    if arguments.html:
        from icftosp.report.charts.styles import LineStyles
        from icftosp.report.render.html import render_html

        title = f"Plan for {view.instance.name}"
        page = render_html("page.html", title, plan_sections(view), LineStyles.of({}))
        write_atomic(arguments.html, page)
