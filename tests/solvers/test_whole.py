"""What is lost, and what is not, when a model is restated in whole numbers. HiGHS solves both forms."""

from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import milp

from icftosp.checks.solution import Solution
from icftosp.errors import DeclinedError
from icftosp.milp.builder import ModelBuilder
from icftosp.plugin_configs import formulation_named
from icftosp.solvers.grid import safe_scales
from icftosp.solvers.rational import meant, rational
from icftosp.solvers.whole import whole_model
from tests.oracle import make_instance
from tests.solvers.models import one_row

OPTIONS = {"mip_rel_gap": 0}


def dense(matrix, sides, *, cost=1, lower=0, upper=1, integer=False):
    matrix, model = np.array(matrix), ModelBuilder(maximize=True)
    rows, columns = map(np.arange, matrix.shape)
    x = model.columns("x", columns, lower=lower, upper=upper, integer=integer, objective=cost)
    model.rows("r", rows, terms=[(matrix, x, rows[:, None])], lower=sides[0], upper=sides[1])
    return model.model()


def random_model(seed):
    """Two integer columns, and four continuous ones in a network by rows or by columns, or just short of one."""
    rng, block = np.random.RandomState(seed), np.zeros((4, 4))
    for line in block:
        count = rng.choice([1, 2, 3], p=[0.15, 0.75, 0.1])
        line[rng.choice(4, count, replace=False)] = rng.choice(
            [1, -1, 2], count, p=[0.55, 0.4, 0.05]
        )
    block = (block.T if seed % 2 else block) * rng.choice([1, 1, 1, 3], (4, 1))
    unit = rng.choice([1, 1, 0.5, 0.1])
    matrix = np.hstack([rng.randint(-3, 4, (4, 2)) * unit, block])
    side, kind = (
        rng.randint(0, 5, 4) * rng.choice([1, 1, unit]),
        rng.choice(3, 4, p=[0.6, 0.2, 0.2]),
    )
    sides = np.choose(kind, [-np.inf, side - 2, side]), side
    lower = rng.choice([0, -2, -unit, -np.inf], 6, p=[0.5, 0.3, 0.15, 0.05])
    upper = rng.choice([3, 2 + unit, 0, np.inf], 6, p=[0.6, 0.2, 0.1, 0.1])
    return dense(
        matrix,
        sides,
        cost=rng.randint(-4, 9, 6) / 4,
        lower=lower,
        upper=upper,
        integer=np.arange(6) < 2,
    )


def best_of(whole):
    def spread(terms):
        return [terms.get(at, 0) for at in range(len(whole.ranges))]

    terms, lower, upper = zip(*whole.rows, strict=True)
    rows, bounds = (list(map(spread, terms)), lower, upper), tuple(np.transpose(whole.ranges))
    return milp(
        spread(whole.costs), integrality=1, bounds=bounds, constraints=rows, options=OPTIONS
    )


def test_a_model_without_doubt_keeps_its_answer():
    seen = Counter()
    for seed in range(300):
        model = random_model(seed)
        whole = whole_model(model)
        if whole.doubt:
            seen["doubt"] += 1
            continue
        rows, bounds = (model.matrix, model.row_lower, model.row_upper), (model.lower, model.upper)
        truth = milp(
            -model.objective,
            integrality=model.integer,
            bounds=bounds,
            constraints=rows,
            options=OPTIONS,
        )
        found = best_of(whole)
        assert found.status == truth.status, seed
        if not truth.success:
            seen["infeasible"] += 1
            continue
        assert whole.constant + whole.unit * found.fun == pytest.approx(-truth.fun, abs=1e-4), seed
        solution = Solution.of(model, whole.values([round(k) for k in found.x]))
        assert solution.fault(-truth.fun, 1e-4) is None, seed
        seen["fractional" if (solution.x % 1).any() else "whole"] += 1
    assert min(seen[kind] for kind in ("doubt", "infeasible", "fractional", "whole")) >= 10, seen


@pytest.mark.parametrize(
    ("matrix", "scale"),
    [
        ([[1, -1, 0], [0, 1, -1], [-1, 0, 1]], 1),
        ([[1, 1, 0], [0, 1, 1], [1, 0, 1]], 2),  # the odd cycle has the vertex (1/2, 1/2, 1/2)
        ([[1, 1, 1], [1, 1, 1]], 1),
        ([[3, 3, 3]], 3),
        ([[2, 1], [1, 2]], None),
        (1 - np.eye(4), None),  # every column is 1/3 at the optimum
    ],
)
def test_the_scale_of_a_continuous_part(matrix, scale):
    scales = safe_scales(*rational(dense(matrix, (-np.inf, 1))))
    assert [scales.get(at) for at in range(len(matrix[0]))] == [scale] * len(matrix[0])


def test_equalities_pass_a_scale_on():
    model = dense([[0, 1, -3], [1, -2, 0]], (0, 0), upper=9, integer=[True, False, False])
    assert safe_scales(*rational(model)) == {0: 1, 1: 2, 2: 6}


@pytest.mark.parametrize(
    ("value", "number"),
    [(1 / 3, "1/3"), (0.1 + 0.2, "3/10"), (0.333333, "0.333333"), (1 + 1e-12, "1.000000000001")],
)
def test_only_the_last_bits_of_a_float_are_forgiven(value, number):
    assert meant(value) == Fraction(number)


@pytest.mark.parametrize(
    ("model", "doubt"),
    [
        (one_row(1, lower=1), "x_0 has an infinite or huge bound"),
        (one_row(1, lower=1, most=1e15), "x_0 has an infinite or huge bound"),
        (dense([[np.pi, np.e]], (-np.inf, 9e3), upper=1e6, integer=True), "row r_0 are rounded"),
        (dense([[1, 1]], (0, 9), cost=[np.pi, np.e], upper=1e3, integer=True), "costs are rounded"),
        (one_row(1, upper=np.pi, integer=False), "x_0 is held to steps"),
    ],
)
def test_each_loss_is_named(model, doubt):
    assert doubt in whole_model(model).doubt


def test_a_rounded_row_lets_no_false_solution_in():
    ((terms, _, upper),) = whole_model(
        dense([[np.pi, np.e]], (-np.inf, 1e11), upper=1e11, integer=True)
    ).rows
    for at, value in enumerate([np.pi, np.e]):
        assert 0.999e11 < upper // terms[at] * value <= 1e11


def test_a_column_beyond_whole_numbers_is_declined():
    with pytest.raises(DeclinedError, match="x_0 is too large"):
        whole_model(dense([[1]], (0, np.inf), lower=1e18, upper=np.inf))


@pytest.mark.parametrize(
    ("formulation", "minutes", "exact"),
    [
        *((name, minutes, True) for name in ("paper", "arc", "family") for minutes in (0, 2, 1.25)),
        ("paper", np.pi, False),
    ],
)
def test_our_formulations_lose_nothing_unless_the_minutes_have_no_common_step(
    formulation, minutes, exact
):
    instance = make_instance(
        [[0, 2], [3, 0]], [(0, minutes, 5), (1, minutes, 4), (1, 3, 2)], capacity=9
    )
    assert (not whole_model(formulation_named(formulation).build(instance)).doubt) == exact
