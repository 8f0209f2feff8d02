"""The same model with its rows and columns in another order, which moves a search at random."""

from dataclasses import replace

import numpy as np

from icftosp.milp.model import Model


def shuffled(model: Model, seed: int) -> Model:
    """Names move with their rows and columns, so a solution by name holds for the original."""
    rng = np.random.RandomState(seed)  # unlike NumPy's newer generators, its stream never changes
    rows = rng.permutation(len(model.row_lower))
    columns = rng.permutation(len(model.objective))
    matrix = model.matrix[rows][:, columns].tocsc()
    matrix.sort_indices()
    plain = Model(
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
    if not model.has_logic:
        return plain
    new_row = np.argsort(rows)
    new_column = np.argsort(columns)
    sets = model.sets.only(rng.permutation(len(model.sets)))
    indicators = model.indicators.only(np.argsort(new_row[model.indicators.rows]))
    return replace(
        plain,
        sets=replace(sets, columns=new_column[sets.columns]),
        indicators=replace(
            indicators, rows=new_row[indicators.rows], switches=new_column[indicators.switches]
        ),
    )
