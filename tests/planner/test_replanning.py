"""Planning again, against brute force and worked examples."""

import itertools
import random

import pytest

import icftosp
from icftosp import InputError, NoPlanError, solve
from icftosp.methods.search.parameters import SearchParameters
from icftosp.methods.search.search import Search
from icftosp.planner.reasons import rejection_reasons
from icftosp.planner.replanning import Replanning
from icftosp.problem.generator import Shape, generate
from icftosp.problem.schedule import replay
from tests.methods.test_search import searched
from tests.oracle import brute_force, odd_shop, with_downtime
from tests.support import checked_answer, formulation_named

EXACT = {"solver": "exact", "time_limit": 20}


def floor(orders, capacity=10, testers=("A", "B"), **of_the_first):
    """One type and no setups. `orders` has each name's time, profit and further fields."""
    listed = [{"name": name, "capacity": capacity, "initial": "t"} for name in testers]
    listed[0] |= of_the_first
    book = [
        {"id": name, "type": "t", "unit_time": time, "unit_profit": profit, **dict(*more)}
        for name, (time, profit, *more) in orders.items()
    ]
    return icftosp.Instance(name="floor", testers=listed, types=["t"], setup=[[0]], orders=book)


def lanes(plan):
    steps = itertools.groupby(plan.sequence, lambda step: step.tester)
    return {tester: [step.order for step in own] for tester, own in steps}


def moves(plan):
    return [(change.order, change.was, change.now) for change in plan.changes]


def random_case(seed, **oddities):
    """A book, any previous plan whether or not it runs, a change cost and frozen lots."""
    rng = random.Random(seed)
    instance = odd_shop(seed, max_orders=5, **oddities)
    if seed % 2 and "rules" not in oddities:
        instance = with_downtime(instance, seed, **oddities)
    previous = {name: [] for name in (*(tester.name for tester in instance.floor), "gone")}
    for order in rng.sample(instance.orders, len(instance.orders) - 1):
        rng.choice(list(previous.values())).append(order.id)
    frozen = [name for lane in previous.values() for name in lane[: rng.choice([0, 0, 1, 2])]]
    return instance, previous, rng.choice([0, 0.5, 2, 6, 1e9]), frozen


def best_by_brute_force(instance, previous, cost, kept):
    """The most profit less change costs, with the orders that were `kept` frozen."""
    position = {order.id: index for index, order in enumerate(instance.orders)}
    was = {name: tester for tester, lane in previous.items() for name in lane}
    first = {
        tester: [position[name] for name in lane if name in kept]
        for tester, lane in previous.items()
    }
    best = brute_force(instance, lambda order, on: cost * (was.get(order.id) == on.name), first)
    return best - cost * len(was)


def net_profit(plan):
    return plan.profit - plan.change_cost * sum(was is not None for _, was, _ in moves(plan))


def test_it_equals_brute_force_and_its_bound_is_true():
    proved = frozen_lots = 0
    for seed in range(150):
        instance, previous, cost, frozen = random_case(seed)
        try:
            plan = solve(instance, previous=previous, change_cost=cost, frozen=frozen, **EXACT)
        except NoPlanError:
            assert frozen or brute_force(instance) is None, seed
            continue
        assert {*plan.frozen, *dict(plan.thawed)} == set(frozen), seed
        for tester, lane in previous.items():
            kept = [name for name in lane if name in plan.frozen]
            assert lanes(plan).get(tester, [])[: len(kept)] == kept, seed
        best = best_by_brute_force(instance, previous, cost, plan.frozen)
        assert -1e-4 <= best - net_profit(plan) <= plan.bound - plan.profit + 1e-4, seed
        proved += plan.optimal
        frozen_lots += len(plan.frozen)
        # Behind frozen lots, the lateness of an order that takes no time may go unseen.
        assert plan.optimal or (plan.frozen and not instance.durations.all()), seed
    assert proved > 100
    assert frozen_lots > 30


@pytest.mark.parametrize(
    ("formulation", "oddities"),
    [("arc", {}), ("family", {"rules": ("testers",)}), ("time_indexed", {"whole": True})],
)
def test_the_formulations_charge_for_changes(pool, formulation, oddities):
    modeller = formulation_named(formulation)
    solved = 0
    for seed in range(0, 40, 2):
        instance, previous, _, _ = random_case(seed, **oddities)
        replanning = Replanning(instance, previous, 2)
        book = replanning.incumbent.instance
        if not modeller.why_declined(book) and brute_force(instance) is not None:
            found = checked_answer(pool, "highs", modeller, book).objective + replanning.offset
            best = best_by_brute_force(instance, previous, 2, ())
            assert found == pytest.approx(best, abs=1e-4), seed
            solved += 1
    assert solved > 8


def test_the_search_charges_for_changes():
    hits = []
    for seed in range(80):
        instance, previous, _, _ = random_case(seed)
        if brute_force(instance) is not None:
            replanning = Replanning(instance, previous, 2)
            found = searched(replanning.incumbent.instance, 3000) + replanning.offset
            hits.append(abs(found - best_by_brute_force(instance, previous, 2, ())) < 1e-4)
    assert len(hits) - 2 <= sum(hits) > 50


@pytest.mark.parametrize(("cost", "profit"), [(2.9, 8), (3, 5), (3.1, 5)])
def test_a_change_is_made_only_where_it_earns_more_than_it_costs(cost, profit):
    book = floor({"old": (10, 5), "rush": (10, 8)}, testers=["A"])
    plan = solve(book, previous={"A": ["done", "old"]}, change_cost=cost)
    assert (plan.profit, plan.bound, plan.optimal) == (profit, profit, True)
    assert moves(plan) == ([("old", "A", None), ("rush", None, "A")] if profit == 8 else [])
    assert plan.gap_of == f"the profit less {cost} for each change"
    assert set(rejection_reasons(book, plan)) == set(plan.rejected)


def test_each_change_has_its_reason():
    orders = {
        "moved": (4, 50),
        "barred": (1, 50, {"testers": ["B"]}),
        "late": (1, 50, {"due": 1, "late_cost": 5}),
        "missed": (1, 50, {"deadline": 2}),
        "lost": (1, 50),
        "loss": (1, -9),
        "rush": (7, 1, {"required": True, "testers": ["A"]}),
    }
    previous = {"A": ["moved", "barred", "late", "missed", "loss"], "C": ["lost"]}
    plan = solve(floor(orders, downtime=[(0, 3)]), previous=previous, change_cost=1)
    assert {change.order: change.reason for change in plan.changes} == {
        "moved": "It makes room on A for rush.",
        "barred": "It may no longer run on A.",
        "late": "On B it is on time.",
        "missed": "In its turn on A it would now miss its deadline.",
        "lost": "The book no longer has the tester C.",
        "loss": "In its turn on A it would earn nothing.",
        "rush": "It was not in the previous plan, and is required.",
    }


@pytest.mark.parametrize("cost", [0, None])
def test_among_equally_good_plans_the_previous_sequence_is_kept(cost):
    orders = dict.fromkeys("abcdefg", (1, 5)) | {"rush": (1, 5, {"deadline": 1})}
    previous = {"A": list("gcae"), "B": list("fbd")}
    plan = solve(floor(orders), previous=previous, change_cost=cost)
    assert [was for _, was, _ in moves(plan)] == [None]
    assert {
        t: [name for name in own if name != "rush"] for t, own in lanes(plan).items()
    } == previous


def test_only_what_must_leaves_its_turn():
    orders = dict.fromkeys("abcdef", (1, 5)) | {"c": (1, 5, {"deadline": 1})}
    plan = solve(floor(orders, testers=["A"]), previous={"A": list("fedcba")})
    assert lanes(plan) == {"A": list("cfedba")}


@pytest.mark.parametrize("solver", [None, "search", "highs"])
def test_with_the_same_book_and_its_own_plan_nothing_changes(solver):
    instance = generate(9, 3, shape=Shape(testers=2, maintenance_share=0.1, lot_size=(1, 1)))
    first = solve(instance)
    again = solve(instance, previous=first, solver=solver, time_limit=0.3 if solver else 10)
    assert first.optimal
    assert (again.sequence, again.changes) == (first.sequence, ())
    assert again.change_cost == pytest.approx(0.05 * instance.profits.mean(), rel=0.05)


def test_the_search_mends_a_large_previous_plan_and_does_not_deal_it_out_afresh():
    week = generate(120, 12, shape=Shape(testers=6, capacity_share=0.8, date_tightness=0.6))
    first = Search(week, 1, SearchParameters(iterations=20_000))
    list(first.run())
    pairs = zip(week.floor, first.sequences(), strict=True)
    previous = {tester.name: [week.orders[each].id for each in lane] for tester, lane in pairs}
    broken = week.floor[0].model_copy(update={"downtime": ((0, week.capacity / 3),)})
    week = week.model_copy(update={"testers": (broken, *week.floor[1:])})
    replanning = Replanning(week, previous)
    unmended = replanning.incumbent.profit
    again = Search(replanning.incumbent.instance, 2, SearchParameters(iterations=20_000))
    list(again.run())
    assert again.profit > unmended
    replanning.incumbent.offer(again.sequences(), "search")
    assert 0 < sum(was is not None for _, was, _ in moves(replanning.plan(1))) <= 24


def test_frozen_lots_stay_though_others_pay_more_and_one_that_cannot_run_is_named():
    orders = {"a": (3, 1), "b": (3, 1, {"deadline": 5}), "c": (3, 1), "rush": (10, 99)}
    book = floor(orders, testers=["A"])
    plan = solve(book, previous={"A": ["a", "b", "c"]}, frozen=["c"], change_cost=0)
    assert (lanes(plan), plan.frozen, plan.profit) == ({"A": ["a", "c"]}, ("a", "c"), 2)
    assert plan.notes == (
        "The frozen order b is not kept. In its turn on A it would now miss its deadline.",
    )
    assert plan.gap_of == "the profit, with 2 orders frozen"
    assert plan.profit == replay(book, [[0, 2]]).profit


def test_frozen_lots_that_leave_no_room_for_a_required_one_are_blamed():
    book = floor({"a": (3, 1), "rush": (10, 1, {"required": True})}, testers=["A"])
    with pytest.raises(NoPlanError, match=r"rush cannot be finished.*with 1 order frozen"):
        solve(book, previous={"A": ["a"]}, frozen=["a"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"previous": {"A": ["a"], "B": ["a"]}}, "has order a 2 times"),
        ({"previous": {"a": "A"}}, "a list of orders"),
        ({"previous": {}, "frozen": ["a"]}, "frozen order a is not in the previous plan"),
        ({"previous": {}, "change_cost": -1}, "must be from 0"),
        ({"previous": {}, "change_cost": float("nan")}, "must be from 0"),
        ({"change_cost": 1}, "need a previous plan"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(floor({"a": (1, 1)}), **arguments)
