"""The functions behind `import icftosp`."""

import warnings
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from icftosp.books.book import Decimal, read_book
from icftosp.errors import InputError
from icftosp.planner.plan import Plan
from icftosp.planner.solve import solve
from icftosp.problem.instance import Instance, Order
from icftosp.problem.schedule import Step

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["InputError", "Instance", "Order", "Plan", "Step", "load_instance", "load_results", "solve"]


def load_instance(
    path: str | PathLike[str],
    setups: str | PathLike[str] | None = None,
    capacity: float | None = None,
    initial: str | None = None,
    *,
    encoding: str | None = None,
    decimal: Decimal | None = None,
) -> Instance:
    """Read an instance JSON, an orders CSV with its setups, or a workbook. The arguments are `icftosp solve`'s."""
    return read_book(Path(path), Path(setups) if setups else None, capacity, initial, encoding, decimal).instance


def load_results(path: str | PathLike[str]) -> "pd.DataFrame":
    """A result folder's runs, with the columns of results.csv. Warns of each file that it cannot read."""
    from icftosp.analysis.table import run_table
    from icftosp.results.folder import Folder

    results = Folder(Path(path)).load()
    for message in results.unreadable:
        warnings.warn(message, stacklevel=2)
    return run_table(results)
