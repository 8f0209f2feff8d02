import random

import numpy as np
import pytest
from hypothesis import example, given, settings

from bench.published import ROUNDING, cesaret, published
from icftosp.errors import DeclinedError
from icftosp.methods.budget import Budget
from icftosp.methods.exact.by_types import best_sequence
from icftosp.methods.exact.knapsack import common_unit
from icftosp.methods.exact.method import Exact, solve_exactly
from icftosp.problem.generator import Shape, generate
from icftosp.problem.schedule import replay
from tests.oracle import (
    DETOUR,
    RULES,
    brute_force,
    knapsack_instance,
    make_instance,
    needs_data,
    odd_instances,
    odd_shop,
    rescaled,
    with_downtime,
)
from tests.support import checked_answer


def profit(instance, seconds=60, memory_mb=2048):
    return replay(instance, best_sequence(instance, Budget(seconds, memory_mb))).profit


@settings(max_examples=400)
@given(odd_instances())
@example(DETOUR)
@example(make_instance([[0]], [(0, 6, 20 / 3), (0, 5, 4), (0, 5, 4), (0, 99, 1e12)], 10))
def test_it_equals_brute_force(instance):
    assert profit(instance) == pytest.approx(brute_force(instance))


@pytest.mark.parametrize("seed", range(40))
def test_its_knapsack_equals_enumeration_on_numbers_with_no_common_unit(seed):
    rng = np.random.default_rng(seed)
    times = rng.random(14)
    profits = times + rng.random(14) * rng.choice([0, 0.1, 5])
    choices = (np.arange(1 << 14)[:, None] >> np.arange(14)) & 1
    instance = make_instance(
        [[0]], [(0, *order) for order in zip(times.tolist(), profits.tolist(), strict=True)], 3
    )
    assert profit(instance) == pytest.approx(
        (choices @ profits)[choices @ times <= 3].max(), rel=1e-9
    )


@pytest.mark.parametrize(
    ("structure", "correlation"),
    [("physical", 0), ("physical", 1), ("paper", 0), ("paper", 1), ("arbitrary", 0)],
)
def test_it_agrees_with_a_milp_beyond_the_reach_of_brute_force(pool, structure, correlation):
    instance = generate(200, 7, shape=Shape(structure=structure, profit_correlation=correlation))
    assert profit(instance) == checked_answer(pool, "highs", "family", instance).objective


@needs_data
@pytest.mark.parametrize("row", published("knapsack"), ids=lambda row: row["name"])
def test_it_reaches_the_published_knapsack_optima(row):
    assert profit(knapsack_instance(row["name"])) == int(row["optimum"])


def test_it_declines_what_it_cannot_prove():
    stepping_stone = make_instance(
        [[0, 1, 50], [50, 0, 1], [50, 50, 0]], [(1, 5, 1)] + [(2, 1, 9)] * 30, 12
    )
    with pytest.raises(DeclinedError, match="stepping stone"):
        profit(stepping_stone)
    with pytest.raises(DeclinedError, match="30 test types"):
        profit(generate(60, 30))


def test_it_obeys_its_limits():
    with pytest.raises(DeclinedError, match="memory limit of 100 MB"):
        profit(generate(60, 20), memory_mb=100)
    with pytest.raises(TimeoutError):
        profit(generate(60, 20), seconds=0.001)


@pytest.mark.usefixtures("runs_only")
def test_it_runs_once_for_each_instance_whatever_the_other_axes(campaign):
    runs = campaign(
        "solver=[exact,highs]",
        "formulation=[arc,family]",
        "strategy=[paper,default]",
        "seeds=[1,2]",
    )
    assert runs["solver"].value_counts().to_dict() == {"highs": 8, "exact": 1}
    assert set(runs["objective"]) == set(runs["optimum"]) == {276}


def profit_under_rules(instance, seconds=60, memory_mb=2048):
    sequences = solve_exactly(instance, Budget(seconds, memory_mb))
    return None if sequences is None else replay(instance, sequences).profit


@pytest.mark.parametrize("beam", [1, 200])
def test_it_equals_brute_force_under_any_mixture_of_rules(monkeypatch, beam):
    # A wide first pass leaves the second no work.
    monkeypatch.setattr("icftosp.methods.exact.labels.BEAM", beam)
    for seed in range(beam, beam + 200):
        instance = odd_shop(seed)
        assert profit_under_rules(instance) == pytest.approx(brute_force(instance)), seed


@pytest.mark.parametrize("beam", [1, 200])
def test_it_equals_brute_force_with_downtime(monkeypatch, beam):
    monkeypatch.setattr("icftosp.methods.exact.labels.BEAM", beam)
    for seed in range(beam, beam + 100):
        instance = with_downtime(odd_shop(seed, max_orders=5), seed)
        assert profit_under_rules(instance) == pytest.approx(brute_force(instance)), seed


@needs_data
@pytest.mark.parametrize(
    "known", [*cesaret(10, 15), *cesaret(50)[6:7]], ids=lambda known: known.name
)
def test_it_reaches_cesarets_published_optima(known):
    assert profit_under_rules(known.instance()) == pytest.approx(known.value, abs=ROUNDING)


def test_it_obeys_its_limits_under_rules():
    loose = Shape(date_tightness=0.1)
    with pytest.raises(DeclinedError, match="at most 128"):
        profit_under_rules(generate(129, 5, shape=loose))
    with pytest.raises(DeclinedError, match="memory limit of 62 MB"):
        profit_under_rules(generate(24, 5, shape=loose), memory_mb=62)
    with pytest.raises(TimeoutError):
        profit_under_rules(generate(40, 5, shape=loose), seconds=0.05)


@pytest.mark.parametrize("rules", [(), RULES], ids=["the paper's problem", "every rule"])
def test_a_power_of_ten_changes_no_optimum(rules):
    rng = random.Random(1)
    for seed in range(150):
        time_power = rng.randint(-20, 9)
        money_power = rng.randint(-20, min(time_power + 11, 9))
        original = odd_shop(seed, rules)
        found = profit_under_rules(rescaled(original, time_power, money_power))
        in_old_money = None if found is None else found / 10.0**money_power
        assert in_old_money == pytest.approx(brute_force(original), abs=1e-9), seed


@pytest.mark.parametrize("power", [-15, -7, 0, 7])
def test_a_common_unit_is_found_at_any_scale(power):
    assert common_unit(np.array([0, 0.3, 1.25, 7]) * 10.0**power) == float(f"0.05e{power}")
    assert common_unit(np.array([1, 1 / 3, 2**0.5]) * 10.0**power) is None


def test_it_declines_a_rule_that_it_does_not_list(monkeypatch):
    monkeypatch.setattr(Exact, "known_rules", {"release", "late_cost"})
    with pytest.raises(DeclinedError, match="does not handle deadlines"):
        profit_under_rules(generate(4, 2, shape=Shape(date_tightness=0.5)))
