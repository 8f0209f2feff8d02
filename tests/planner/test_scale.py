"""The units of time and money change neither the plan's worth nor its proof."""

import random

import pytest

import icftosp
from icftosp.methods.greedy import greedy_sequence
from icftosp.methods.search.parameters import SearchParameters
from icftosp.methods.search.search import Search
from icftosp.planner.bound import profit_bound
from icftosp.problem.generator import Shape, generate
from icftosp.problem.shop import Shop
from tests.oracle import brute_force, odd_shop


def scaled(instance, time, money):
    def minutes(value):
        return None if value is None else value * time

    orders = []
    for order in instance.orders:
        fields = dict(order)
        for name in ("unit_time", "release", "due", "deadline"):
            fields[name] = minutes(fields[name])
        fields["unit_profit"] *= money
        fields["late_cost"] *= money / time
        orders.append(fields)
    return icftosp.Instance(
        name=instance.name,
        types=instance.types,
        setup=(instance.setups * time).tolist(),
        setup_needs_lot=instance.setup_needs_lot,
        testers=[dict(each) | {"capacity": each.capacity * time} for each in instance.floor],
        orders=orders,
    )


def powers_of_ten(seed):
    """For time and for money, such that late costs stay within an instance's limits."""
    rng = random.Random(seed)
    time = rng.choice([-6, 7, rng.randint(-6, 7)])
    money = min(rng.choice([-6, 7, rng.randint(-6, 7)]), time + 11)
    return 10.0**time, 10.0**money


@pytest.mark.parametrize(
    ("options", "seeds"), [({}, range(150)), ({"solver": "highs"}, range(150, 180))]
)
def test_powers_of_ten_change_no_plan_and_no_proof(options, seeds, monkeypatch, kept_pool):
    monkeypatch.setattr("icftosp.planner.milp.SandboxPool", kept_pool)
    for seed in seeds:
        book = odd_shop(seed)
        best = brute_force(book)
        time, money = powers_of_ten(seed)
        if best is None:
            with pytest.raises(icftosp.NoPlanError, match="No plan exists"):
                icftosp.solve(scaled(book, time, money), **options)
            continue
        plan = icftosp.solve(scaled(book, time, money), **options)
        assert (plan.profit / money, plan.optimal) == (pytest.approx(best), True), seed


@pytest.mark.parametrize(
    ("time", "money"), [(2.0**-50, 2.0**-50), (2.0**25, 2.0**-50), (1, 2.0**25)]
)
def test_the_heuristics_and_the_bound_have_no_unit_of_their_own(time, money):
    # Powers of two round nothing, so every step must be the same.
    def outcome(book):
        search = Search(book, 1, SearchParameters(iterations=1000))
        list(search.run())
        return search.sequences(), search.steps

    plain = generate(60, 8)
    floor = generate(60, 8, shape=Shape(testers=3, required_share=0.1, date_tightness=0.6))
    assert greedy_sequence(scaled(plain, time, money)) == greedy_sequence(plain)
    for book in (plain, floor):
        other = scaled(book, time, money)
        assert outcome(other) == outcome(book)
        assert profit_bound(Shop.of(other)) / money == pytest.approx(profit_bound(Shop.of(book)))


def test_idle_time_keeps_its_digits_in_any_unit():
    book = generate(6, 2)
    idle = icftosp.solve(book).idle_time
    assert icftosp.solve(scaled(book, 1e-12, 1)).idle_time / 1e-12 == pytest.approx(idle)
    assert idle > 0
