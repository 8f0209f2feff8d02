"""The functions behind `import icftosp`."""

import warnings
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from icftosp.books.book import read_book
from icftosp.books.options import BookOptions, Decimal
from icftosp.errors import InputError, NoPlanError
from icftosp.planner.plan import Plan
from icftosp.planner.solve import solve
from icftosp.problem.instance import Instance, Order, Tester
from icftosp.problem.schedule import Step

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "InputError",
    "Instance",
    "NoPlanError",
    "Order",
    "Plan",
    "Step",
    "Tester",
    "load_instance",
    "load_results",
    "run",
    "solve",
]


def load_instance(
    path: str | PathLike[str],
    setups: str | PathLike[str] | None = None,
    capacity: float | None = None,
    initial: str | None = None,
    *,
    encoding: str | None = None,
    decimal: Decimal | None = None,
    testers: str | PathLike[str] | None = None,
    start: datetime | None = None,
    **options: Any,
) -> Instance:
    """Read an instance JSON, an orders CSV with its setups, or a workbook. Warns of what it could
    not use.

    The arguments are `icftosp solve`'s options, with `sheets` as a list, and `columns` and
    `exchange` as dicts.
    """
    book_options = BookOptions(
        setups=Path(setups) if setups else None,
        testers=Path(testers) if testers else None,
        capacity=capacity,
        initial=initial,
        encoding=encoding,
        decimal=decimal,
        start=start,
        **options,
    )
    book = read_book(Path(path), book_options)
    for message in book.findings.warnings:
        warnings.warn(message, stacklevel=2)
    return book.instance


def load_results(path: str | PathLike[str]) -> "pd.DataFrame":
    """A result folder's runs, with the columns of results.csv.

    Warns of each file that it cannot read.
    """
    from icftosp.analysis.table import run_table
    from icftosp.results.folder import Folder

    results = Folder(Path(path)).load()
    for message in results.unreadable:
        warnings.warn(message, stacklevel=2)
    return run_table(results)


def run(*overrides: str) -> "pd.DataFrame":
    """`icftosp run` with these overrides. Returns the folder's runs, and `.attrs["folders"]` says
    where they are.

    Raises InputError for bad input, and RuntimeError where `strict=true` would make the command
    exit 1.
    """
    import pandas as pd

    from icftosp.analysis.table import COLUMNS
    from icftosp.cli.finish import dated_folder
    from icftosp.cli.run import result_folders, run_and_report, without_folders
    from icftosp.overrides.campaigns import compose_jobs
    from icftosp.overrides.flags import parse_flags

    if not all(isinstance(word, str) for word in overrides):
        raise InputError(
            'give each override as a text of its own, as in run("solver=scip", "limits.time=10")'
        )
    flags = parse_flags(overrides)
    if flags.cfg or flags.info or flags.hydra_help:
        raise InputError(
            "--cfg, --info and --hydra-help make no runs; use them on the command line"
        )
    jobs = compose_jobs(overrides, str(dated_folder()))
    failed = run_and_report(jobs, without_folders(overrides), as_library=True)
    folders = result_folders(jobs)
    if failed:
        raise RuntimeError(
            f"a strict campaign has failed; its report is in {', '.join(map(str, folders))}"
        )
    tables = [load_results(folder) for folder in folders] or [pd.DataFrame(columns=list(COLUMNS))]
    runs = pd.concat(tables, ignore_index=True)
    runs.attrs["folders"] = list(map(str, folders))
    return runs
