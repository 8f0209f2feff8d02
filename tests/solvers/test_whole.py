"""What a model loses when it is restated in whole numbers. HiGHS solves both forms."""

from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import milp

from icftosp.checks.solution import Solution
from icftosp.errors import DeclinedError
from icftosp.plugin_configs import formulation_named
from icftosp.solvers.grid import safe_steps
from icftosp.solvers.rational import meant, rational
from icftosp.solvers.whole import whole_model
from tests.oracle import make_instance
from tests.solvers.models import dense, one_row

OPTIONS = {"mip_rel_gap": 0}


def random_model(seed):
    """Two integer columns, and four continuous ones in a network, or just short of one."""
    rng = np.random.RandomState(seed)
    block = np.zeros((4, 4))
    for line in block:
        count = rng.choice([1, 2, 3], p=[0.15, 0.75, 0.1])
        entries = rng.choice([1, -1, 2], count, p=[0.55, 0.4, 0.05])
        line[rng.choice(4, count, replace=False)] = entries
    if seed % 2:
        block = block.T
    block = block * rng.choice([1, 1, 1, 3], (4, 1))
    unit = rng.choice([1, 1, 0.5, 0.1])
    matrix = np.hstack([rng.randint(-3, 4, (4, 2)) * unit, block])
    side = rng.randint(0, 5, 4) * rng.choice([1, 1, unit])
    kind = rng.choice(3, 4, p=[0.6, 0.2, 0.2])
    lower_side = np.choose(kind, [-np.inf, side - 2, side])
    lower = rng.choice([0, -2, -unit, -np.inf], 6, p=[0.5, 0.3, 0.15, 0.05])
    upper = rng.choice([3, 2 + unit, 0, np.inf], 6, p=[0.6, 0.2, 0.1, 0.1])
    cost = rng.randint(-4, 9, 6) / 4
    integer = np.arange(6) < 2
    return dense(matrix, (lower_side, side), cost=cost, lower=lower, upper=upper, integer=integer)


def best_of(whole):
    def spread(terms):
        return [terms.get(at, 0) for at in range(len(whole.ranges))]

    matrix = [spread(row.terms) for row in whole.rows]
    lower, upper = np.transpose([row.wide for row in whole.rows])
    return milp(
        spread(whole.costs),
        integrality=1,
        bounds=tuple(np.transpose(whole.ranges)),
        constraints=(matrix, lower, upper),
        options=OPTIONS,
    )


def test_a_model_without_doubt_keeps_its_answer():
    seen = Counter()
    for seed in range(300):
        model = random_model(seed)
        whole = whole_model(model)
        if whole.doubt:
            seen["doubt"] += 1
            continue
        truth = milp(
            -model.objective,
            integrality=model.integer,
            bounds=(model.lower, model.upper),
            constraints=(model.matrix, model.row_lower, model.row_upper),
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
    ("matrix", "step"),
    [
        ([[1, -1, 0], [0, 1, -1], [-1, 0, 1]], 1),
        ([[1, 1, 0], [0, 1, 1], [1, 0, 1]], Fraction(1, 2)),  # the odd cycle's vertex is all 1/2
        ([[1, 1, 1], [1, 1, 1]], 1),
        ([[3, 3, 3]], Fraction(1, 3)),
        ([[2, 1], [1, 2]], None),
        (1 - np.eye(4), None),  # every column is 1/3 at the optimum
    ],
)
def test_the_step_of_a_continuous_part(matrix, step):
    steps = safe_steps(*rational(dense(matrix, (-np.inf, 1))))
    assert {steps.get(at) for at in range(len(matrix[0]))} == {step}


def test_equalities_pass_a_step_on():
    model = dense([[0, 1, -3], [1, -2, 0]], (0, 0), upper=9, integer=[True, False, False])
    assert safe_steps(*rational(model)) == {0: 1, 1: Fraction(1, 2), 2: Fraction(1, 6)}


@pytest.mark.parametrize("time", [1e-5, 1e7, 1e13])
@pytest.mark.parametrize("money", [1e-12, 1e15])
def test_the_units_of_time_and_money_leave_the_whole_model_alone(time, money):
    def converted(time, money):
        model = dense(
            [[3 * time, 1, -1], [-5 * time, 1, 0]],
            (-np.inf, np.array([2, 0]) * time),
            cost=[7 * money, 3 * money / time, -money / time],
            upper=[1, 9 * time, 9 * time],
            integer=[True, False, False],
        )
        whole = whole_model(model)
        return whole.doubt, whole.ranges, whole.rows, whole.costs

    assert converted(time, money) == converted(1, 1)


@pytest.mark.parametrize(
    ("value", "number"),
    [
        (1 / 3, "1/3"),
        (0.333333333333333, "1/3"),
        (0.1 + 0.2, "3/10"),
        (3 * 1e-7, "0.0000003"),
        (0.333333, "0.333333"),
        (1 + 1e-12, "1.000000000001"),
    ],
)
def test_only_the_last_digits_of_a_float_are_forgiven(value, number):
    assert meant(value) == Fraction(number)


@pytest.mark.parametrize(
    ("model", "doubt"),
    [
        (one_row(1, lower=1), "x_0 has an infinite or huge bound"),
        (one_row(1, lower=1, most=1e17), "x_0 has an infinite or huge bound"),
        (dense([[1, 1]], (0, 9), cost=[np.pi, np.e], upper=1e6, integer=True), "costs are rounded"),
        (dense([[1, 1]], (0, np.pi), upper=3), "x_0 is held to steps"),
        (dense([[5e12, 1]], (5e12, 5e12), integer=[True, False]), "x_1 is lost in the rounding"),
    ],
)
def test_each_loss_is_named(model, doubt):
    assert doubt in whole_model(model).doubt


def test_the_true_side_of_a_rounded_row_lies_between_its_two_readings():
    model = dense([[np.pi, np.e]], (-np.inf, 1e11), upper=1e11, integer=True)
    (row,) = whole_model(model).rows
    for at, value in enumerate([np.pi, np.e]):
        strict, wide = (upper / row.terms[at] * value for _, upper in (row.strict, row.wide))
        assert 0.999e11 < strict <= 1e11 <= wide < 1.001e11


def test_a_column_beyond_whole_numbers_is_declined():
    with pytest.raises(DeclinedError, match="x_0 is too large"):
        whole_model(dense([[1]], (0, np.inf), lower=1e18, upper=np.inf, integer=True))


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
