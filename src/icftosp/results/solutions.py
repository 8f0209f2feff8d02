"""Keeps each run's solution, and gives it back under the model's own names."""

import math
import shlex
from collections.abc import Mapping

from icftosp.errors import InputError
from icftosp.files import atomic_writer
from icftosp.milp.model_file import read_model_file
from icftosp.milp.read_back import read_back
from icftosp.milp.rewrite import COLUMN_LABEL
from icftosp.results.folder import Folder, Results, read_stored
from icftosp.results.record import NOT_APPLICABLE, Run, SolutionValues


def store_solution(values: Mapping[str, float], name: str, folder: Folder) -> None:
    if not all(map(math.isfinite, values.values())):
        return
    # Waiting for the disk would add to the cost of every run, and the record that follows does so.
    with atomic_writer(folder.solution(name), durable=False) as file:
        file.write(SolutionValues(values=dict(values)).model_dump_json().encode())


def named_solution(results: Results, name: str) -> dict[str, float]:
    """Every column's value, in the model's order."""
    folder = results.folder
    run = results.records[name].run
    values = _stored_values(results, name)
    mps = folder.model(run.model or "")
    if run.instance.orders and not mps.is_file():
        raise InputError(f"{mps} has been deleted; {_repeat(folder, name)} writes it again")
    return {own: values.get(column, 0.0) for own, column in column_names(run, folder).items()}


def column_names(run: Run, folder: Folder) -> dict[str, str]:
    """By a column's own name, its name in the MPS file that the solvers get."""
    if run.instance.orders:
        columns = read_back(folder.model(run.model or "")).column_names
        return {column.decode(): column.decode() for column in columns}
    original = read_model_file(folder.instance(run.instance), **run.instance.reading)
    return {
        column.decode(errors="backslashreplace"): f"{COLUMN_LABEL}_{number}"
        for number, column in enumerate(original.model.column_names, 1)
    }


def _stored_values(results: Results, name: str) -> dict[str, float]:
    folder = results.folder
    record = results.records[name]
    place = f"{folder.root}: run {name}"
    if record.run.formulation == NOT_APPLICABLE:
        raise InputError(f"{place} is a method's, which has a schedule but no model")
    if folder.solution(name).is_file():
        return read_stored(folder.solution(name), SolutionValues).values
    if not record.answer.verified:
        raise InputError(f"{place} has no solution: it ended as {record.answer.status}")
    raise InputError(f"{place} was stored without its solution; {_repeat(folder, name)} keeps it")


def _repeat(folder: Folder, name: str) -> str:
    return f"`{shlex.join(['icftosp', 'rerun', str(folder.root), '--only', name])}`"
