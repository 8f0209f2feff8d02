"""The unit in which times and money are given changes no optimum."""

import random
from dataclasses import replace

import numpy as np
import pytest

from icftosp.formulations.family import Family
from icftosp.problem.generator import Shape, generate
from icftosp.problem.instance_file import read_instance
from icftosp.problem.schedule import replay
from tests.formulations.test_rules import CASES as MIXTURES
from tests.oracle import CASES, PAPER, brute_force, make_instance, odd_shop, rescaled
from tests.support import OPEN_SOLVERS, checked_answer, formulation_named

DATED = generate(6, 3, shape=Shape(date_tightness=0.5, lot_size=(1, 2)))


def optimum(pool, solver, name, instance):
    """As both the solver and the replay have it, or None if there is no schedule."""
    answer = checked_answer(pool, solver, name, instance)
    if answer.status == "infeasible":
        return None
    assert (answer.status, answer.verified) == ("optimal", True), answer.message
    profit = replay(instance, answer.schedule).profit
    unit = formulation_named(name).money_unit(instance)
    assert answer.objective == pytest.approx(profit, abs=1e-4 * unit)
    return profit


@pytest.mark.parametrize("name", ["arc", "paper", "time_indexed"])
@pytest.mark.parametrize("solver", OPEN_SOLVERS)
@pytest.mark.parametrize(("file", "best"), [("times_1e7.json", 143), ("times_1e-6.json", 113)])
def test_very_long_and_very_short_times(pool, solver, name, file, best):
    instance = read_instance(CASES / "scale" / file)
    assert formulation_named(name).why_declined(instance) is None
    assert optimum(pool, solver, name, instance) == pytest.approx(best)


@pytest.mark.parametrize("name", MIXTURES)
def test_a_power_of_ten_changes_no_optimum(pool, name):
    rng = random.Random(name)
    solved = 0
    for seed in range(30):
        time_power = rng.randint(-9, 9)
        money_power = rng.randint(-9, min(time_power + 11, 9))
        original = odd_shop(seed, **MIXTURES[name])
        instance = rescaled(original, time_power, money_power)
        if formulation_named(name).why_declined(instance):
            continue
        profit = optimum(pool, OPEN_SOLVERS[seed % 3], name, instance)
        in_old_money = None if profit is None else profit / 10.0**money_power
        assert in_old_money == pytest.approx(brute_force(original), abs=1e-9), seed
        solved += 1
    assert solved >= 15


@pytest.mark.parametrize("name", ["arc", "family", "paper", "time_indexed"])
@pytest.mark.parametrize("power", [-12, -6, 7])
def test_an_exact_fit_still_fits_and_a_near_miss_does_not(pool, name, power):
    orders = [(0, 0.1, 5), (0, 0.2, 5), (0, 0.21, 6)]
    instance = rescaled(make_instance([[0]], orders, capacity=0.3), power)
    assert formulation_named(name).why_declined(instance) is None
    assert optimum(pool, "highs", name, instance) == 10


@pytest.mark.parametrize("name", ["arc", "paper", "time_indexed"])
@pytest.mark.parametrize("power", [-6, 0])
@pytest.mark.parametrize("outlier", ["capacity", "setup", "order"])
def test_one_extreme_number_does_not_set_the_units(pool, name, power, outlier):
    small = rescaled(DATED, power, power)
    giant = small.orders[0].model_copy(update={"id": "x", "unit_time": 1e11, "unit_profit": 1e11})
    changes = {
        "capacity": 1e12,
        "setup": tuple((1e12, *row[1:]) for row in small.setup),
        "order": (*small.orders, giant),
    }
    field = "orders" if outlier == "order" else outlier
    instance = small.model_copy(update={field: changes[outlier]})
    best = brute_force(instance)
    assert optimum(pool, "highs", name, instance) == pytest.approx(best, rel=1e-9, abs=0)


def test_a_subclass_that_builds_for_itself_keeps_the_instances_units():
    class WithFee(Family):
        def build(self, instance):
            model = super().build(instance)
            return replace(model, objective=np.maximum(model.objective - 1e9, 0))

    instance = rescaled(read_instance(PAPER), 6, 9)
    assert Family().money_unit(instance) == 1e9
    assert WithFee().money_unit(instance) == 1
    assert WithFee().build(instance).objective[0] == 11e9
