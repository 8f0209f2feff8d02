"""The same model with its rows and columns in another order, which moves a search at random."""

import numpy as np

from icftosp.milp.model import Model


def shuffled(model: Model, seed: int) -> Model:
    """Names move with their rows and columns, so a solution by name holds for the original."""
    rng = np.random.RandomState(seed)  # unlike NumPy's newer generators, its stream never changes
    rows = rng.permutation(len(model.row_lower))
    columns = rng.permutation(len(model.objective))
    matrix = model.matrix[rows][:, columns].tocsc()
    matrix.sort_indices()
    return Model(
        maximize=model.maximize,
        objective=model.objective[columns],
        lower=model.lower[columns],
        upper=model.upper[columns],
        integer=model.integer[columns],
        matrix=matrix,
        row_lower=model.row_lower[rows],
        row_upper=model.row_upper[rows],
        column_names=model.column_names[columns],
        row_names=model.row_names[rows],
    )
