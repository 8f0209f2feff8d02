"""The functions behind `import icftosp`."""

import warnings
from collections.abc import Callable
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from icftosp.books.book import read_book
from icftosp.books.options import BookOptions, Decimal
from icftosp.errors import InputError, NoPlanError
from icftosp.planner.plan import Change, Plan
from icftosp.planner.solve import solve
from icftosp.problem.instance import Instance, Order, Tester
from icftosp.problem.schedule import Step

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "Change",
    "InputError",
    "Instance",
    "NoPlanError",
    "Order",
    "Plan",
    "Step",
    "Tester",
    "load_instance",
    "load_results",
    "load_solution",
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
    for name in ("setup_rules", "layout"):
        if options.get(name):
            options[name] = Path(options[name])
    options["calendars"] = list(map(Path, options.get("calendars", ())))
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


def load_solution(path: str | PathLike[str], record: str) -> "pd.Series[float]":
    """One run's solution, under the model's own names. `record` is from the column of that name.

    Warns if the run has failed a check.
    """
    import pandas as pd

    from icftosp.checks.claims import crosscheck
    from icftosp.results.folder import Folder
    from icftosp.results.solutions import named_solution

    results = Folder(Path(path)).load()
    name = results.record_named(record)
    solution = pd.Series(named_solution(results, name), name="value", dtype=float)
    answer = crosscheck(results.records, results.references)[name].answer
    if not answer.verified:
        warnings.warn(f"run {name} is {answer.status}: {answer.message}", stacklevel=2)
    return solution.rename_axis("name")


def run(*overrides: str | Callable[..., Any]) -> "pd.DataFrame":
    """`icftosp run` with these overrides. A function among them is one of `instances.build`.

    Returns the folder's runs, and `.attrs["folders"]` says where they are. Raises InputError for
    bad input, and RuntimeError where `strict=true` would make the command exit 1.
    """
    import pandas as pd

    from icftosp.analysis.table import COLUMNS
    from icftosp.campaign.builders import named_functions
    from icftosp.cli.finish import dated_folder
    from icftosp.cli.run import result_folders, run_and_report, without_folders
    from icftosp.overrides.campaigns import compose_jobs
    from icftosp.overrides.flags import parse_flags

    words = [given for given in overrides if isinstance(given, str)]
    functions = named_functions([given for given in overrides if callable(given)])
    if len(words) + len(functions) < len(overrides):
        raise InputError(
            'give each override as a text of its own, as in run("solver=scip", "limits.time=10")'
        )
    if functions:
        if any(word.startswith("instances.build=") for word in words):
            raise InputError("give either functions or instances.build, and not both")
        names = ",".join(f"'{name}'" for name in functions)
        words = ["instances=python", f"instances.build=[{names}]", *words]
    flags = parse_flags(words)
    if flags.cfg or flags.info or flags.hydra_help:
        raise InputError(
            "--cfg, --info and --hydra-help make no runs; use them on the command line"
        )
    jobs = compose_jobs(words, str(dated_folder()))
    failed = run_and_report(jobs, without_folders(words), as_library=True, functions=functions)
    folders = result_folders(jobs)
    if failed:
        raise RuntimeError(
            f"a strict campaign has failed; its report is in {', '.join(map(str, folders))}"
        )
    tables = [load_results(folder) for folder in folders] or [pd.DataFrame(columns=list(COLUMNS))]
    runs = pd.concat(tables, ignore_index=True)
    runs.attrs["folders"] = list(map(str, folders))
    return runs
