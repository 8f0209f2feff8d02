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
from icftosp.results.folder import Folder, Results
from icftosp.results.merge import merge
from icftosp.results.record import Conventions


def main(arguments: Namespace) -> int:
    sources = [Folder(path).load() for path in arguments.folders]
    out: Path | None = arguments.out
    if out is None:
        out = arguments.folders[0] if len(sources) == 1 else dated_folder()
    if arguments.public and Folder(out).record("*").parent.exists():
        raise InputError(f"{out}: holds records; --public needs an --out of its own")
    conventions = _conventions(sources[0].conventions, arguments)

    with TemporaryDirectory() as scratch:
        if len(sources) == 1 and (arguments.public or _is_at(sources[0], out)):
            data = ReportData(sources[0], conventions, public=arguments.public)
        else:
            target = Folder(Path(scratch) if arguments.public else out)
            others = [source for source in sources if not _is_at(source, target.root)]
            notes = merge(others, target)
            data = ReportData(target.load(), conventions, notes, arguments.public)
        blocks = write_report(
            data, out, title=arguments.title, latex=arguments.latex, figures=arguments.figures
        )
    print_blocks(blocks)
    return 0


def _is_at(results: Results, path: Path) -> bool:
    return results.folder.root.resolve() == path.resolve()


def _conventions(stored: Conventions, arguments: Namespace) -> Conventions:
    """As the campaign was run, but for what the command line sets."""
    settings = stored.model_dump()
    for name in settings:
        given = getattr(arguments, name, None)
        if given is not None:
            settings[name] = given
    try:
        return Conventions.model_validate(settings)
    except ValidationError as error:
        raise InputError(explain(error)) from None
