"""Answers that owe nothing to the code under test, and instances that are hard to get right."""

import csv
import math
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
from hypothesis import strategies as st

from icftosp.problem.instance import Instance, Order

ROOT = Path(__file__).parents[1]
PAPER = ROOT / "instances" / "paper.json"
CASES = ROOT / "tests" / "cases"
DATA = ROOT.parent / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the published test data is not in ../shared/data")


def brute_force(instance):
    """The best profit over every sequence, in exact arithmetic."""

    def exact(number):
        return Fraction(str(number))

    capacity, setup = exact(instance.capacity), [list(map(exact, row)) for row in instance.setup]
    orders = [
        (instance.types.index(order.type), exact(order.unit_time) * order.lot_size, order.unit_profit * order.lot_size)
        for order in instance.orders
    ]

    @cache
    def best(kind, clock, left):
        profits = [0]
        for number in left:
            following, time, profit = orders[number]
            end = clock + setup[kind][following] + time
            if end <= capacity:
                profits.append(profit + best(following, end, left - {number}))
        return max(profits)

    return best(instance.types.index(instance.initial), 0, frozenset(range(len(orders))))


def make_instance(setup, orders, capacity, initial=0, name="test"):
    """`orders` holds (type index, time, profit)."""
    return Instance(
        name=name,
        capacity=capacity,
        initial=f"t{initial}",
        types=[f"t{k}" for k in range(len(setup))],
        setup=setup,
        orders=[
            Order(id=f"o{i}", type=f"t{kind}", unit_time=time, unit_profit=profit)
            for i, (kind, time, profit) in enumerate(orders)
        ],
    )


# Only the chain 0 → 1 → 2 → 3 is cheap. All three orders fit, for 30; the paper's row 12 allows one.
DETOUR = make_instance(
    [[0, 1, 50, 50], [50, 0, 1, 50], [50, 50, 0, 1], [50, 50, 50, 0]],
    [(1, 1, 10), (2, 1, 10), (3, 1, 10)],
    capacity=10,
    name="detour",
)


@st.composite
def odd_instances(draw, triangle=False, max_orders=6):
    """Any diagonal and initial type; zero, fractional and oversized durations; losses; nothing fitting."""
    size = draw(st.integers(1, 4))
    kinds = st.integers(0, size - 1)
    setup = [[draw(st.sampled_from([0, 0, 0.5, 1, 2, 3, 7, 50])) for _ in range(size)] for _ in range(size)]
    if triangle:
        for via in range(size):
            setup = [[min(row[b], row[via] + setup[via][b]) for b in range(size)] for row in setup]
    times = st.sampled_from([0, 0, 0.1, 0.2, 1, 1.25, 2, 3, 5, 99])
    profits = st.sampled_from([1, 2, 2.5, 3, 7, 10, 13, 0, -1])
    orders = draw(st.lists(st.tuples(kinds, times, profits), min_size=1, max_size=max_orders))
    return make_instance(setup, orders, draw(st.sampled_from([6, 3, 10, 4.5, 15, 0.3, 0])), draw(kinds))


def published(folder, file="optima.csv"):
    path = DATA / folder / file
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def knapsack_instance(name):
    """One of Pisinger's knapsacks: one type and no setup."""
    (count, capacity), *items = (line.split() for line in (DATA / "knapsack" / name).open() if line.strip())
    orders = [(0, int(weight), int(profit)) for profit, weight in items[: int(count)]]
    return make_instance([[0]], orders, int(capacity), name=name)


def orienteering_instance(name):
    """An OPLib tour as an order book, and what to add to a profit to get the published score."""
    lines = (DATA / "oplib" / f"{name}.oplib").read_text().splitlines()
    head = {key.strip(): value for key, _, value in (line.partition(":") for line in lines)}
    count, limit = int(head["DIMENSION"]), int(head["COST_LIMIT"])

    def section(title):
        first = [line.strip() for line in lines].index(title) + 1
        return [[float(word) for word in line.split()[1:]] for line in lines[first : first + count]]

    points, scores = section("NODE_COORD_SECTION"), [row[0] for row in section("NODE_SCORE_SECTION")]
    # A last stop at the depot, too valuable to miss and impossible to leave, closes the tour.
    bonus = sum(scores) + 1
    setup = [[int(math.dist(a, b) + 0.5) for b in [*points, points[0]]] for a in points]
    setup.append([limit + 1] * count + [0])
    orders = [(node, 0, scores[node]) for node in range(1, count)] + [(count, 0, bonus)]
    return make_instance(setup, orders, limit, name=name), scores[0] - bonus
