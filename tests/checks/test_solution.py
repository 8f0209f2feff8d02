import ctypes
from functools import partial

import numpy as np
import pytest

from icftosp.checks.firmness import firmness
from icftosp.checks.isolated import isolated
from icftosp.checks.linear import UndecidedError
from icftosp.checks.rays import improving_ray
from icftosp.checks.solution import Solution
from icftosp.milp.builder import ModelBuilder
from icftosp.tolerance import objective_floor


def one_row(coefficients, side, *, objective, integer, upper=1, lower=-np.inf):
    model = ModelBuilder(maximize=True)
    x = model.columns("x", range(len(objective)), upper=upper, integer=integer, objective=objective)
    model.rows("sum", terms=[(coefficients, x)], lower=lower, upper=side)
    return model.model()


MIXED = one_row(1, 1.5, objective=[3, 2], integer=[True, False])


@pytest.mark.parametrize(
    ("x", "objective", "fault", "violation"),
    [
        ([1, 0.5], 4, None, 0),
        ([1.000001, 0.5], 4, None, 1e-6),
        ([0.9999, 0], 3, "x_0 = 0.9999 is not whole", 1e-4),
        ([1, -0.001], 3, "x_1 = -0.001 is out of bounds", 1e-3),
        ([1, 0.501], 4.002, "row sum is 1.501, past its side 1.5", 1e-3),
        ([1, 0], 3.001, "the solution is worth 3, not the claimed 3.001", 0),
        ([0, np.nan], 0, "x_1 = nan is no number", None),
    ],
)
def test_a_solution_is_checked_against_the_model(x, objective, fault, violation):
    solution = Solution(MIXED, np.array(x))
    assert (solution.fault(objective, 1e-5), solution.largest_violation) == (
        fault,
        pytest.approx(violation),
    )


def test_a_value_for_no_column_is_a_fault():
    with pytest.raises(ValueError, match="the model has no column y"):
        Solution.of(MIXED, {"y": 1})


BIG_M = one_row([-1e7, 1], 0, objective=[-50, 1], integer=[True, False], upper=[1, 9])
HALVES = one_row(0.5000001, 1, objective=[10, 10], integer=True)
THIRDS = one_row(0.33333333, 1, lower=1, objective=[1, 1, 1], integer=True)
BILLIONS = one_row(1e9 + 1, 2e9 + 1, objective=[1, 1], integer=True)
TINY = one_row(1e-10, 1e-10, objective=[1], integer=True, upper=10)
SHORT_BOUND = one_row(1, 9, objective=[1], integer=True, upper=2.9999999)


def chain():
    """x <= 1e8 y and y <= 100 z, so x is 0 unless z pays.

    A violation of 1e-12 in y would be worth 1e-4.
    """
    model = ModelBuilder(maximize=True)
    x, y, z = model.columns(
        "x", range(3), upper=[100, 100, 1], integer=[0, 0, 1], objective=[1, 0, -1000]
    )
    model.rows("first", terms=[(1, x), (-1e8, y)], upper=0)
    model.rows("second", terms=[(1, y), (-100, z)], upper=0)
    return model.model()


@pytest.mark.parametrize(
    ("model", "x", "objective", "strain"),
    [
        (MIXED, [1, 0.5], 4, ""),
        (MIXED, [0.9999995, 0.5000005], 4, ""),
        (MIXED, [1, 0.2000001], 3.4, ""),
        (BIG_M, [9e-7, 9], 0, "it is worth only"),
        (HALVES, [1, 1], None, "row sum is 1.0000002, past its side 1"),
        (BILLIONS, [1, 1], None, "row sum is 2000000002, past its side 2000000001"),
        (THIRDS, [1, 1, 1], None, ""),
        (SHORT_BOUND, [3], None, ""),
        (TINY, [10], None, "row sum is 1e-09, past its side 1e-10"),
        (chain(), [100, 1e-6, 1e-8], 0, "it is worth only"),
        (chain(), [1e-4, 1e-12, 0], 0, "it is worth only"),
    ],
)
def test_firmness(model, x, objective, strain, pool):
    solution = Solution(model, np.array(x))
    assert solution.fault(solution.objective, 1e-5) is None
    found = firmness(solution, 1e-5, pool=pool)
    assert found.objective == (None if objective is None else pytest.approx(objective, abs=1e-6))
    assert strain in found.strain
    assert bool(strain) == bool(found.strain)


def test_the_repair_runs_no_solver_in_this_process(monkeypatch, pool):
    monkeypatch.delattr("highspy.Highs")
    found = firmness(Solution(BIG_M, np.array([9e-7, 9])), 1e-5, pool=pool)
    assert found.objective == pytest.approx(0)


def test_a_check_that_crashes_is_undecided(pool):
    with pytest.raises(UndecidedError, match="SIGSEGV"):
        isolated(partial(ctypes.string_at, 0), pool)


@pytest.mark.parametrize(
    ("costs", "floor"),
    [([0, -3, 7], 3), ([0, 0], 1), ([2e-9, 5e-9], 2e-9), ([1e-15, 10, 10], 1e-3), ([1, 1, 1e9], 1)],
)
def test_the_floor_is_the_smallest_cost_that_is_more_than_dust(costs, floor):
    assert objective_floor(costs) == pytest.approx(floor, abs=0)


@pytest.mark.parametrize(
    ("coefficients", "endless"), [([1, -1], True), ([1, 1], False), ([1, 1e-13], False)]
)
def test_a_ray_must_hold_in_the_models_own_numbers(coefficients, endless):
    model = one_row(coefficients, 1, objective=[1, 1], integer=False, upper=np.inf)
    assert (improving_ray(model) is not None) == endless


def test_the_claimed_objective_may_be_neither_above_nor_below_the_solutions():
    solution = Solution(MIXED, np.array([1, 0.5]), constant=1e6)
    assert solution.fault(1e6 + 4.1, 1e-5) is None
    assert "is worth 1000004," in solution.fault(1e6 + 20, 1e-5)
    assert "is worth 1000004," in solution.fault(1e6 - 20, 1e-5)


def test_a_better_repair_counts_only_if_it_needs_no_slack(pool):
    """1 + 1e-10 <= 1 passes as firm, but must not make a value that no solver has vouched for."""
    exact = one_row([1, 0], 1, objective=[1, 1], integer=[True, False])
    over = one_row([1 + 1e-10, 0], 1, objective=[1, 1], integer=[True, False])
    found = [
        firmness(Solution(model, np.array([1.0, 0.0])), 1e-5, pool=pool, improve=True)
        for model in (exact, over)
    ]
    assert [(one.objective, one.improved) for one in found] == [(1, 2), (1, None)]
