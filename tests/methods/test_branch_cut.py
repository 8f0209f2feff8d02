import itertools
import math
import random
import threading
import time

import numpy as np
import pytest

from bench.published import published
from bench.published.order_books import orienteering_instance
from icftosp.errors import DeclinedError
from icftosp.methods.branch_cut import rounding, simplex
from icftosp.methods.branch_cut.method import BranchAndCut
from icftosp.methods.branch_cut.proof import MOST_ORDERS, prove, prove_between, why_declined
from icftosp.methods.budget import Budget
from icftosp.methods.exact.method import solve_exactly
from icftosp.problem.generator import Shape, generate
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import replay
from tests.oracle import (
    Watched,
    brute_force,
    make_instance,
    needs_data,
    odd_shop,
    rescaled,
    with_downtime,
)


@pytest.fixture(scope="module", autouse=True)
def compiled():
    """Compiling must not use up the time of the first proof."""
    BranchAndCut().prepare_process()


@pytest.fixture
def tree_alone(monkeypatch):
    """A plan from the search would hide that the tree had wrongly cut it off."""
    monkeypatch.setattr(rounding.Rounding, "try_if_due", lambda self, solution: None)


def proved(instance, seconds=60):
    standing = Watched(instance)
    prove(instance, time.monotonic() + seconds, standing)
    return standing


def assert_no_false_claim(standing, best):
    name = standing.instance.name
    if best is None:
        assert standing.sequences is None, name
    else:
        assert not standing.infeasible, name
        assert min(standing.bounds, default=math.inf) >= best - 1e-9 * abs(best), name


def assert_proves(instance, best):
    standing = proved(instance)
    assert_no_false_claim(standing, best)
    assert standing.finished.is_set(), instance.name
    if best is not None:
        profit = replay(instance, standing.sequences).profit
        assert profit == pytest.approx(best, rel=1e-9, abs=0), instance.name


def with_required(instance, positions):
    fields = instance.model_dump()
    for position in positions:
        fields["orders"][position]["required"] = True
    return Instance(**fields)


def odd_book(seed, most_types=7, most_orders=8):
    """Clusters that invite subtours, hubs that invite second visits, and forbidden setups."""
    rng = random.Random(seed)
    size = rng.randint(2, most_types)
    cluster = [rng.randrange(3) for _ in range(size)]
    hub = rng.randrange(2 * size)
    diagonal = rng.choice([[0], [0], [0, 0.5, 1, 4, 1e9]])

    def setup(a, b):
        if a == b:
            return rng.choice(diagonal)
        if hub in (a, b) or cluster[a] == cluster[b]:
            return rng.choice([0, 0, 0.1, 0.2, 1, 1, 2, 1e12])
        return rng.choice([2, 3, 3, 4.5, 7, 50])

    kinds = [*range(size), *[hub % size] * 2]
    times = rng.choice([[0], [0, 0, 0.1, 1, 1.25, 2, 3, 99], [1, 2, 3]])
    profits = rng.choice(
        [[1], [1, 2, 2.5, 3, 7, 10, 13, 0, -1], [1 / 3, math.pi, 7, -2], [1e-3, 1, 1, 2, 1e5]]
    )
    count = rng.randint(most_orders // 2, most_orders)
    book = make_instance(
        [[setup(a, b) for b in range(size)] for a in range(size)],
        [(rng.choice(kinds), rng.choice(times), rng.choice(profits)) for _ in range(count)],
        capacity=rng.choice([0, 0.3, 3, 4.5, 6, 8, 10, 10, 15]),
        initial=rng.randrange(size),
        name=f"odd{seed}",
    )
    return with_required(book, rng.sample(range(count), rng.choice([0, 0, 1, 2])))


def crowded_book(seed):
    """Few types with many orders of like worth, in whole minutes, and with no shortcuts."""
    rng = random.Random(seed)
    size = rng.randint(4, 7)
    least = rng.choice([2, 5, 12])
    setup = [[(a != b) * rng.randint(least, 2 * least) for b in range(size)] for a in range(size)]
    minutes = [rng.randint(3, 30) for _ in range(rng.randint(12, 30))]
    noise = rng.choice([2, 10, 60])
    orders = [(rng.randrange(size), m, 4 * m + rng.randint(-noise, noise)) for m in minutes]
    book = make_instance(setup, orders, capacity=rng.randint(60, 200), name=f"crowded{seed}")
    return with_required(book, rng.sample(range(len(orders)), rng.choice([0, 0, 1])))


def two_best_profits(book):
    """By a knapsack for each set of types. The second is the best of some other length or set."""
    initial = book.types.index(book.initial)
    kinds = sorted(set(book.order_types))
    needed = {book.types.index(order.type) for order in book.orders if order.required}
    profits = set()
    for count in range(1, len(kinds) + 1):
        for chosen in filter(needed.issubset, itertools.combinations(kinds, count)):
            routes = np.array([(initial, *route) for route in itertools.permutations(chosen)])
            room = int(book.capacity - book.setups[routes[:, :-1], routes[:, 1:]].sum(axis=1).min())
            by_minutes = np.append(0, np.full(max(room, 0), -np.inf))
            for j in np.flatnonzero(np.isin(book.order_types, chosen)):
                shifted = np.append(np.full(int(book.durations[j]), -np.inf), by_minutes)
                taken = shifted[: len(by_minutes)] + book.profits[j]
                by_minutes = taken if book.orders[j].required else np.maximum(by_minutes, taken)
            profits.update(by_minutes)
    return sorted(profits, reverse=True)[:2]


@pytest.mark.usefixtures("tree_alone")
def test_it_finds_the_best_plan_beside_a_close_second():
    for seed in range(60):
        book = crowded_book(seed)
        best, second = two_best_profits(book)
        standing = Watched(book)
        standing.offer([[]], "a stand-in for the second", profit=second)
        prove(book, math.inf, standing)
        assert_no_false_claim(standing, best)
        assert replay(book, standing.sequences).profit == best == pytest.approx(standing.bound)


@pytest.mark.usefixtures("tree_alone")
def test_it_equals_brute_force_from_no_plan():
    for seed in range(200):
        book = odd_book(seed)
        assert_proves(book, brute_force(book))


def test_it_equals_brute_force_in_any_units():
    for seed in range(200, 300):
        book = odd_book(seed, most_orders=6)
        money_power = seed % 13 - 8
        best = brute_force(book)
        scaled = rescaled(book, time_power=-(seed % 11), money_power=money_power)
        assert_proves(scaled, None if best is None else best * 10.0**money_power)


def test_it_equals_the_exact_method_on_books_that_need_a_tree():
    for seed, structure in enumerate(["physical", "paper", "arbitrary"] * 4):
        orders = 14 if structure == "arbitrary" else 24  # second visits need a table of orders
        book = generate(orders, 10, seed=seed, shape=Shape(structure=structure))
        assert_proves(book, replay(book, solve_exactly(book, Budget(60, 2048))).profit)


@pytest.mark.usefixtures("tree_alone")
def test_a_full_queue_changes_no_answer():
    book = generate(24, 10, seed=3)
    standing = Watched(book)
    prove_between(lambda: None, math.inf, standing, queue_mb=0)
    best = replay(book, solve_exactly(book, Budget(60, 2048))).profit
    assert_no_false_claim(standing, best)
    assert standing.bound == pytest.approx(best)


def test_it_returns_to_a_type_where_that_pays():
    # Types 2, 3 and 4 are reached only from the hub, whose orders lose money.
    setup = [[0 if a == b else 1 if 1 in (a, b) else 50 for b in range(5)] for a in range(5)]
    orders = [(1, 1, -1)] * 3 + [(2, 1, 10), (3, 1, 10), (4, 1, 10)]
    assert_proves(make_instance(setup, orders, capacity=12), 27)


@pytest.mark.parametrize(("excess", "best"), [(0, 21), (1e-10, 20), (1e-8, 20), (1e-6, 20)])
@pytest.mark.usefixtures("tree_alone")
def test_a_plan_that_is_too_long_by_less_than_the_tolerance_does_not_count(excess, best):
    setup = [[0 if a == b else 0.1 for b in range(4)] for a in range(4)]
    orders = [(1, 0.2, 10), (2, 0.3, 10), (3, 0.2 + excess, 1)]
    assert_proves(make_instance(setup, orders, capacity=1), best)


@pytest.mark.usefixtures("tree_alone")
def test_wrong_duals_give_no_false_bound(monkeypatch):
    noise = np.random.default_rng(1)
    solution = simplex.Simplex.solution
    ray = simplex.Simplex.ray

    def spoiled(duals):
        return duals + noise.normal(size=len(duals)) * noise.choice([0, 1e-6, 0.1, 10])

    def spoiled_solution(self):
        values, duals = solution(self)
        return values, spoiled(duals)

    monkeypatch.setattr(simplex.Simplex, "solution", spoiled_solution)
    monkeypatch.setattr(simplex.Simplex, "ray", lambda self: spoiled(ray(self)))
    for seed in range(300, 350):
        book = odd_book(seed, most_orders=6)
        assert_no_false_claim(proved(book), brute_force(book))
    for seed in range(60, 75):
        book = crowded_book(seed)
        assert_no_false_claim(proved(book, seconds=1), two_best_profits(book)[0])


@pytest.mark.usefixtures("tree_alone")
def test_a_branch_whose_lp_fails_keeps_its_bound(monkeypatch):
    solve = simplex.Simplex.solve

    def fails_after_a_while(self, *arguments):
        return solve(self, *arguments) if self.iterations < 60 else simplex.Ending.FAILED

    monkeypatch.setattr(simplex.Simplex, "solve", fails_after_a_while)
    book = generate(24, 10, seed=3)
    standing = proved(book)
    assert not standing.finished.is_set()
    assert replay(book, solve_exactly(book, Budget(60, 2048))).profit < standing.bound < math.inf


@needs_data
def test_it_proves_a_published_tour_from_no_plan():
    (row,) = [row for row in published("oplib") if row["name"] == "eil51-gen2-50"]
    book, offset = orienteering_instance(row["name"])
    assert_proves(book, float(row["optimum"]) - offset)


def test_the_first_lp_leads_to_a_plan_near_its_bound():
    book = generate(150, 50, seed=1)
    standing = Watched(book)

    def stop_at_a_plan():
        if standing.profit:
            standing.finished.set()

    prove_between(stop_at_a_plan, math.inf, standing)
    assert 0.98 * standing.bound < replay(book, standing.sequences).profit < standing.bound


def test_it_stops_when_another_thread_has_had_enough():
    book = generate(600, 200)
    standing = Watched(book)
    prover = threading.Thread(target=prove, args=(book, math.inf, standing))
    prover.start()
    while prover.is_alive() and not standing.bounds:
        time.sleep(0.01)
    standing.finished.set()
    prover.join()
    assert standing.profit < standing.bound < math.inf


def test_it_stops_at_its_deadline():
    assert not proved(generate(600, 200), seconds=0.1).finished.is_set()


def test_it_declines_what_it_does_not_know():
    dated = generate(5, 2, shape=Shape(date_tightness=0.5))
    assert "deadlines" in why_declined(dated)
    assert "several testers" in why_declined(generate(5, 2, shape=Shape(testers=2)))
    assert "downtime" in why_declined(with_downtime(odd_shop(1, rules=()), 1))
    assert "20,000 orders" in why_declined(generate(MOST_ORDERS + 1, 2))
    assert why_declined(generate(5, 2, shape=Shape(required_share=0.5))) is None
    with pytest.raises(DeclinedError, match="deadlines"):
        proved(dated)


@pytest.mark.usefixtures("runs_only")
def test_it_is_a_contender(campaign):
    (run,) = campaign("solver=branch_cut", "limits.time=20").itertuples()
    assert (run.status, run.objective, run.bound, run.verified) == ("optimal", 276, 276, True)
