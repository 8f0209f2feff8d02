"""`icftosp report`"""

from argparse import Namespace
from pathlib import Path
from tempfile import TemporaryDirectory

from pydantic import ValidationError

from icftosp.cli.finish import dated_folder
from icftosp.errors import InputError, explain
from icftosp.report.data import ReportData
from icftosp.report.publish import write_report
from icftosp.report.render.terminal import print_blocks
from icftosp.results.folder import Folder
from icftosp.results.merge import merge
from icftosp.results.record import Conventions


def main(arguments: Namespace) -> int:
    sources = [Folder(path).load() for path in arguments.folders]
    out: Path = arguments.out or (arguments.folders[0] if len(sources) == 1 else dated_folder())
    if arguments.public and Folder(out).record("*").parent.exists():
        raise InputError(f"{out}: holds records; --public needs an --out of its own")
    given = {
        name: value for name, value in vars(arguments).items() if name in Conventions.model_fields
    }
    given = {name: value for name, value in given.items() if value is not None}
    try:
        conventions = Conventions.model_validate(sources[0].conventions.model_dump() | given)
    except ValidationError as error:
        raise InputError(explain(error)) from None

    with TemporaryDirectory() as scratch:
        results, notes = sources[0], []
        if len(sources) > 1 or not (
            arguments.public or out.resolve() == results.folder.root.resolve()
        ):
            target = Folder(Path(scratch) if arguments.public else out)
            notes = merge(
                [
                    source
                    for source in sources
                    if source.folder.root.resolve() != target.root.resolve()
                ],
                target,
            )
            results = target.load()
        data = ReportData(results, conventions, notes, arguments.public)
        print_blocks(
            write_report(
                data, out, title=arguments.title, latex=arguments.latex, figures=arguments.figures
            )
        )
    return 0
