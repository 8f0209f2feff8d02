"""Small models for the tests, and their solutions by brute force."""

import itertools

import numpy as np
from scipy.sparse import csc_array

from icftosp.inspection.findings import as_json, inspect_model
from icftosp.milp.model import Model
from icftosp.milp.model_file import read_model_file
from icftosp.milp.original import Original


class StepsHere:
    """Solves in this process, which spares the many small solves their forks."""

    def wait_until_ready(self):
        pass

    def run(self, step, deadline):
        return step(deadline)


def inspected(original, seconds=60):
    return as_json(inspect_model(original, StepsHere(), seconds), "model")


def from_text(folder, text):
    path = folder / "model.lp"
    path.write_text(text.replace("; ", "\n") + "\nend\n")
    return read_model_file(path)


def integer_model(matrix, row_lower, row_upper, lower, upper, semi=None):
    rows, columns = np.shape(matrix)
    model = Model(
        maximize=False,
        objective=np.ones(columns),
        lower=np.array(lower, dtype=float),
        upper=np.array(upper, dtype=float),
        integer=np.ones(columns, dtype=bool),
        matrix=csc_array(np.array(matrix, dtype=float)),
        row_lower=np.array(row_lower, dtype=float),
        row_upper=np.array(row_upper, dtype=float),
        column_names=np.array([b"%d" % column for column in range(columns)], dtype=object),
        row_names=np.array([b"%d" % row for row in range(rows)], dtype=object),
    )
    return Original(model, np.zeros(columns, dtype=bool) if semi is None else semi)


def rows_met(original):
    """For each whole point that the columns allow, which rows it meets."""
    model = original.model
    domains = []
    for lower, upper, semi in zip(model.lower, model.upper, original.semi, strict=True):
        values = list(range(int(np.ceil(lower)), int(np.floor(upper)) + 1))
        domains.append([0, *values] if semi else values)
    activities = np.array(list(itertools.product(*domains))) @ model.matrix.toarray().T
    return (activities >= model.row_lower) & (activities <= model.row_upper)
