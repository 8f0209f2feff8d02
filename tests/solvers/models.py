"""Small models for the adapters' tests."""

import numpy as np

from icftosp.milp.builder import ModelBuilder


def weights(rows, columns):
    return np.random.RandomState(7).randint(1, 100, (rows, columns))


def knapsack(columns, rows, maximize=True):
    """With `maximize=False`, the same with every cost negated."""
    model = ModelBuilder(maximize=maximize)
    weight = weights(rows, columns)
    profit = (weight.sum(axis=0) // rows + np.arange(columns) % 7) * (1 if maximize else -1)
    x = model.columns("x", range(columns), upper=1, integer=True, objective=profit)
    terms = [(weight, x, np.arange(rows)[:, None])]
    model.rows("room", range(rows), terms=terms, upper=weight.sum(axis=1) // 2)
    return model.model()


def market_split():
    """Equalities that no solver meets soon (Cornuéjols and Dawande)."""
    model = ModelBuilder(maximize=True)
    weight = weights(6, 50)
    x = model.columns("x", range(50), upper=1, integer=True, objective=1)
    side = weight.sum(axis=1) // 2
    model.rows(
        "split", range(6), terms=[(weight, x, np.arange(6)[:, None])], lower=side, upper=side
    )
    return model.model()


def one_row(coefficient, *, integer=True, columns=2, **sides):
    model = ModelBuilder(maximize=True)
    x = model.columns(
        "x", range(columns), upper=sides.pop("most", np.inf), integer=integer, objective=1
    )
    model.rows("r", terms=[(coefficient, x)], **sides)
    return model.model()


def dense(matrix, sides, *, cost=1, lower=0, upper=1, integer=False):
    matrix = np.array(matrix)
    rows, columns = map(np.arange, matrix.shape)
    model = ModelBuilder(maximize=True)
    x = model.columns("x", columns, lower=lower, upper=upper, integer=integer, objective=cost)
    model.rows("r", rows, terms=[(matrix, x, rows[:, None])], lower=sides[0], upper=sides[1])
    return model.model()


def enumerated_optimum(model):
    """Of a knapsack, by trying every choice."""
    columns = len(model.objective)
    choices = (np.arange(1 << columns)[:, None] >> np.arange(columns)) & 1
    fits = (choices @ model.matrix.T <= model.row_upper).all(axis=1)
    worths = choices[fits] @ model.objective
    return worths.max() if model.maximize else worths.min()
