"""Answers that owe nothing to the code under test, and instances that are hard to get right."""

import math
import random
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
from hypothesis import strategies as st

from bench.published import DATA, missing_sets
from icftosp.methods.standing import Standing
from icftosp.problem.instance import Instance, Order, Tester

ROOT = Path(__file__).parents[1]
PAPER = ROOT / "instances" / "paper.json"
CASES = ROOT / "tests" / "cases"
needs_data = pytest.mark.skipif(
    bool(missing_sets()), reason="needs the published data: run `make data`"
)


def exact(number):
    return Fraction(str(number))


def after(tester, clock, work):
    """When the work is done, found by walking from one edge of a downtime to the next."""
    downtime = [(exact(start), exact(end)) for start, end in tester.downtime]
    for edge in sorted(moment for interval in downtime for moment in interval):
        if work and edge > clock:
            is_down = any(start <= clock < end for start, end in downtime)
            step = edge - clock if is_down else min(edge - clock, work)
            clock += step
            work -= 0 if is_down else step
    return clock + work


def brute_force(instance, extra=lambda order, tester: 0, first=None):
    """The best profit over all sequences, with exact times, or None if there is no schedule.

    An order earns `extra` more on a tester. `first` has the orders that each tester begins with.
    """
    first = first or {}
    setup = {
        (a, b): exact(time)
        for a, row in zip(instance.types, instance.setup, strict=True)
        for b, time in zip(instance.types, row, strict=True)
    }
    testers = instance.testers or [
        Tester(name="lone", capacity=instance.capacity, initial=instance.initial)
    ]
    required = {number for number, order in enumerate(instance.orders) if order.required}

    @cache
    def best(machine, kind, clock, left):
        if machine == len(testers):
            return -math.inf if required & left else 0
        tester = testers[machine]
        following = testers[(machine + 1) % len(testers)]
        waiting = [number for number in first.get(tester.name, ()) if number in left]
        profits = [-math.inf if waiting else best(machine + 1, following.initial, 0, left)]
        for number in waiting[:1] or left.difference(*first.values()):
            order = instance.orders[number]
            release = exact(order.release)
            change = setup[kind, order.type]
            setup_from = max(clock, release) if instance.setup_needs_lot else clock
            start = max(after(tester, setup_from, change), release)
            end = after(tester, start, exact(order.unit_time) * order.lot_size)
            in_time = end <= exact(tester.capacity) and (
                order.deadline is None or end <= exact(order.deadline)
            )
            if in_time and (order.testers is None or tester.name in order.testers):
                fine = order.late_cost * max(end - exact(order.due), 0) if order.late_cost else 0
                profits.append(
                    order.unit_profit * order.lot_size
                    + extra(order, tester)
                    - fine
                    + best(machine, order.type, end, left - {number})
                )
        return max(profits)

    profit = best(0, testers[0].initial, 0, frozenset(range(len(instance.orders))))
    return None if profit == -math.inf else profit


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


# Only the chain 0 → 1 → 2 → 3 is cheap. All three orders fit; the paper's row 12 allows one.
DETOUR = make_instance(
    [[0, 1, 50, 50], [50, 0, 1, 50], [50, 50, 0, 1], [50, 50, 50, 0]],
    [(1, 1, 10), (2, 1, 10), (3, 1, 10)],
    capacity=10,
    name="detour",
)


@st.composite
def odd_instances(draw, triangle=False, max_orders=6):
    """Any diagonal and initial type; zero, fractional and oversized durations; losses; no room."""
    size = draw(st.integers(1, 4))
    kinds = st.integers(0, size - 1)
    setup = [
        [draw(st.sampled_from([0, 0, 0.5, 1, 2, 3, 7, 50])) for _ in range(size)]
        for _ in range(size)
    ]
    if triangle:
        for via in range(size):
            setup = [[min(row[b], row[via] + setup[via][b]) for b in range(size)] for row in setup]
    times = st.sampled_from([0, 0, 0.1, 0.2, 1, 1.25, 2, 3, 5, 99])
    profits = st.sampled_from([1, 2, 2.5, 3, 7, 10, 13, 0, -1])
    orders = draw(st.lists(st.tuples(kinds, times, profits), min_size=1, max_size=max_orders))
    return make_instance(
        setup, orders, draw(st.sampled_from([6, 3, 10, 4.5, 15, 0.3, 0])), draw(kinds)
    )


RULES = (
    "release",
    "late_cost",
    "deadline",
    "setup_needs_lot",
    "required",
    "testers",
    "eligibility",
)


def odd_shop(seed, rules=RULES, *, whole=False, triangle=False, max_orders=6):
    """As odd as `odd_instances`, with a mixture of these rules. `whole` suits `time_indexed`."""
    rng = random.Random(seed)
    pick = rng.choice
    size = rng.randint(1, 4)
    on = {rule for rule in rules if rng.random() < 0.6}
    fractions = [] if whole else [0.1, 0.2, 1.25]
    setup = [
        [pick([0, 0, 1, 1, 2, 3, 7, 50, *fractions]) for _ in range(size)] for _ in range(size)
    ]
    for via in range(size) if triangle else ():
        setup = [[min(row[b], row[via] + setup[via][b]) for b in range(size)] for row in setup]
    testers = [
        {
            "name": f"m{k}",
            "capacity": pick([10, 10, 10, 15, 4.5, 0]),
            "initial": f"t{pick([0, rng.randrange(size)])}",
        }
        for k in range(pick([2, 2, 3]) if "testers" in on else 1)
    ]
    orders = []
    for number in range(rng.randint(2, max_orders)):
        order = {
            "id": f"o{number}",
            "type": f"t{rng.randrange(size)}",
            "unit_profit": pick([1, 2.5, 3, 7, 10, 13, 0, -1]),
        }
        order |= {"unit_time": pick([0, 1, 1, 2, 2, 3, 5, *fractions]), "release": 0}
        if "release" in on:
            order["release"] = pick([0, 0, 1, 3, 5, 8, *fractions])
        if "late_cost" in on and rng.random() < 0.8:
            order |= {"due": pick([-1, 0, 2, 3.5, 5, 8]), "late_cost": pick([0, 0.25, 0.5, 1, 4])}
        if "deadline" in on and rng.random() < 0.7:
            order["deadline"] = order["release"] + pick([0, 3, 4.5, 6, 9])
        if "required" in on:
            order["required"] = rng.random() < 0.25
        if "eligibility" in on and rng.random() < 0.5:
            order["testers"] = [tester["name"] for tester in testers if rng.random() < 0.6]
        orders.append(order)
    types = [f"t{k}" for k in range(size)]
    needs_lot = "setup_needs_lot" in on
    return Instance(
        name=f"odd{seed}",
        testers=testers,
        types=types,
        setup=setup,
        setup_needs_lot=needs_lot,
        orders=orders,
    )


def with_downtime(instance, seed, *, whole=False):
    """Intervals in any order, which may overlap, touch, be empty, or last beyond the capacity."""
    rng = random.Random(f"downtime {seed}")
    fractions = [] if whole else [0.1, 0.3, 1.25]
    testers = []
    for tester in instance.floor:
        starts = rng.choices([0, 1, 2, 3, 4, 5, 7, 9, *fractions], k=rng.randint(1, 3))
        lengths = rng.choices([0, 1, 1, 1, 2, 2, 3, 4, 30, *fractions], k=len(starts))
        downtime = tuple((a, round(a + b, 2)) for a, b in zip(starts, lengths, strict=True))
        if testers and rng.random() < 0.4:
            downtime = rng.choice([(), testers[0].downtime])
        testers.append(Tester(**tester.model_dump() | {"downtime": downtime}))
    return instance.model_copy(update={"testers": tuple(testers)})


def knapsack_instance(name):
    """One of Pisinger's knapsacks: one type and no setup."""
    (count, capacity), *items = (
        line.split() for line in (DATA / "knapsack" / name).open() if line.strip()
    )
    orders = [(0, int(weight), int(profit)) for profit, weight in items[: int(count)]]
    return make_instance([[0]], orders, int(capacity), name=name)


def rescaled(instance, time_power=0, money_power=0):
    """The same problem in other units, with the rounding that a user's own conversion leaves."""
    minute = 10.0**time_power
    coin = 10.0**money_power
    fields = instance.model_dump(exclude={"capacity", "initial"} if instance.testers else None)
    fields["setup"] = [[time * minute for time in row] for row in instance.setup]
    for tester in fields["testers"] or [fields]:
        tester["capacity"] *= minute
    for tester in fields["testers"] or ():
        tester["downtime"] = [(a * minute, b * minute) for a, b in tester["downtime"]]
    for order in fields["orders"]:
        for key in ("unit_time", "release", "due", "deadline"):
            if order[key] is not None:
                order[key] *= minute
        order["unit_profit"] *= coin
        order["late_cost"] *= coin / minute
    return Instance(**fields)


class Watched(Standing):
    """Keeps every bound, since a standing hides one that is below its plan."""

    def __init__(self, instance):
        super().__init__(instance)
        self.bounds = []

    def tighten(self, bound):
        self.bounds.append(bound)
        super().tighten(bound)
