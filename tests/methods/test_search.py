import itertools
import random
import subprocess
import sys

import numpy as np
import pytest

from bench.published import ROUNDING, cesaret, chao
from icftosp.methods.search.annealing import STEPS_AT_ONCE
from icftosp.methods.search.parameters import SearchParameters
from icftosp.methods.search.search import Search
from icftosp.methods.search.timing import finish, latest_previous
from icftosp.problem.generator import Shape, generate
from icftosp.problem.instance_file import read_instance, write_instance
from icftosp.problem.schedule import replay
from icftosp.problem.shop import Shop
from icftosp.results.folder import Folder
from tests.oracle import (
    DETOUR,
    PAPER,
    brute_force,
    make_instance,
    needs_data,
    odd_shop,
    with_downtime,
)

FLOOR = Shape(testers=4, eligible_share=0.6, required_share=0.1, date_tightness=0.7)


def searched(instance, moves, seed=1, **parameters):
    """The best plan's profit as the replay has it, which must be what the search says."""
    search = Search(instance, seed, SearchParameters(iterations=moves, **parameters))
    list(search.run())
    if search.profit is None:
        return None
    assert replay(instance, search.sequences()).profit == pytest.approx(search.profit)
    return search.profit


def test_it_nearly_always_equals_brute_force_under_any_mixture_of_rules():
    # What it misses takes a chain of orders that each lose money, or two whole plans swapped.
    books = [odd_shop(seed) for seed in range(5000, 5200)]
    assert sum(searched(book, 4000) == pytest.approx(brute_force(book)) for book in books) >= 196
    assert searched(DETOUR, 4000) == 30


def test_it_nearly_always_equals_brute_force_with_downtime():
    books = [with_downtime(odd_shop(seed, max_orders=5), seed) for seed in range(150)]
    assert sum(searched(book, 3000) == pytest.approx(brute_force(book)) for book in books) >= 147


@pytest.mark.parametrize("dates", [{"deadline": 4}, {"due": 4, "late_cost": 1}])
def test_orders_that_take_no_time_keep_their_dates_within_a_pause(dates):
    # The second order can be reached only through the first, which is released too late for it.
    book = make_instance([[0, 0, 50], [50, 0, 0], [50, 50, 0]], [(1, 0, 5), (2, 0, 9)], 10)
    first, second = book.orders
    orders = (first.model_copy(update={"release": 6}), second.model_copy(update=dates))
    testers = (book.floor[0].model_copy(update={"downtime": ((2, 8),)}),)
    book = book.model_copy(update={"orders": orders, "testers": testers})
    assert searched(book, 500) == (5 if "deadline" in dates else 12)


def test_an_order_that_takes_no_time_is_not_run_after_the_capacity_within_a_pause():
    book = make_instance([[0]], [(0, 0, 5), (0, 1, 1)], 10)
    late = book.orders[0].model_copy(update={"release": 6})
    short = book.floor[0].model_copy(update={"name": "B", "capacity": 4, "downtime": ((2, 8),)})
    changes = {"orders": (late, book.orders[1]), "testers": (short, book.floor[0])}
    for seed in range(10):
        assert searched(book.model_copy(update=changes), 50, seed) == 6


@pytest.mark.parametrize(
    "shape",
    [Shape(structure="arbitrary"), FLOOR, FLOOR.model_copy(update={"setup_needs_lot": True})],
)
def test_a_seed_and_an_iteration_limit_fix_the_plan(shape):
    instance = generate(300, 12, shape=shape)
    first, again, other = (searched(instance, 3000, seed) for seed in (1, 1, 2))
    assert first == again != other


@needs_data
@pytest.mark.parametrize(
    "known", [*cesaret(15)[::3], *cesaret(50)[6:7], *chao()[:1]], ids=lambda known: known.name
)
def test_it_comes_near_published_optima_and_never_beats_one(known):
    assert 0.99 * known.value <= searched(known.instance(), 40_000) <= known.value + ROUNDING


@pytest.mark.usefixtures("runs_only")
def test_it_is_a_contender_like_any_other(campaign, tmp_path):
    suite = "instances=floor", "instances.orders=[12]", "instances.count=1", "seeds=[1,2]"
    runs = campaign(
        "solver=[search,highs]", "formulation=arc", "+solver.search.params.iterations=5000", *suite
    )
    own = runs[runs["solver"] == "search"]
    outcomes = own[["status", "verified", "iterations", "true_gap"]].itertuples(index=False)
    assert set(outcomes) == {("unproved", True, 5000, 0)}
    record = Folder(tmp_path / "out").load().records[own["record"].iloc[0]]
    assert len(record.answer.sequences) == own["testers"].iloc[0] == 3
    instance = read_instance(Folder(tmp_path / "out").instance(record.run.instance))
    steps = replay(instance, record.answer.sequences).steps
    assert own["late_orders"].iloc[0] == sum(step.late > 0 for step in steps)
    profits = [profit for _, profit, _ in record.usage.trajectory]
    assert profits[0] <= profits[-1] == record.answer.objective


@pytest.mark.usefixtures("runs_only")
@pytest.mark.parametrize("searching", [True, False])
def test_it_gives_the_best_known_value_where_exact_declines(campaign, tmp_path, searching):
    write_instance(generate(60, 30), tmp_path / "x.json")
    poor = (
        "solver=fixed",
        "solver.fixed.sequence=[0]",
        "reference_time=0.2",
        f"reference_search={searching}",
    )
    (run,) = campaign(*poor, "instances=files", "instances.paths=x.json").itertuples()
    assert (run.primal_gap > 0.9) == searching


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("iteration=2", "the nearest is `iterations`"),
        ("iterations=0", "greater than or equal to 1"),
        ("iterations=2.5", "valid integer"),
        ("shift_chance=1.5", "less than or equal to 1"),
        ("reheat=true", "valid number"),
    ],
)
def test_a_bad_parameter_is_refused(cli, setting, message):
    assert message in cli("run", "solver=search", f"+solver.search.params.{setting}").err


def test_every_parameter_steers_the_search():
    floor = generate(120, 30, shape=FLOOR.model_copy(update={"required_share": 0.02}))
    lone = generate(40, 4)
    cramped = generate(40, 4, shape=FLOOR.model_copy(update={"required_share": 0.3}))
    overfull = cramped.model_copy(
        update={"orders": [each.model_copy(update={"required": True}) for each in cramped.orders]}
    )

    def trace(book, **changes):
        quick = {"iterations": 600, "first_moves": 1, "later_moves": 2}
        search = Search(book, 1, SearchParameters(**quick | changes))
        list(search.run())
        return search.steps

    usual = [(book, trace(book)) for book in (lone, floor, overfull)]
    for name, field in SearchParameters.model_fields.items():
        other = 3 if isinstance(field.default, int | None) else 0.999
        if field.default in (0.9, 0.95):
            other = 0.001
        assert any(trace(book, **{name: other}) != steps for book, steps in usual), name


def test_a_command_that_does_not_search_does_not_import_numba():
    script = f"""
import sys
import icftosp.cli.run
from icftosp.cli.main import main
from icftosp.methods.search.method import LocalSearch
main(["solve", {str(PAPER)!r}])
LocalSearch().version()
LocalSearch().check_parameter("iterations", 1)
sys.exit("numba" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_a_short_rich_order_does_not_price_the_long_ones_out():
    orders = [(0, 2.5, 10), *((0, 999.5, 500 + number) for number in range(200))]
    assert searched(make_instance([[0]], orders, capacity=1000), 20_000) == 699


def test_its_twin_of_the_rule_of_time_agrees_with_the_rule():
    rng = random.Random(1)
    for seed in range(200):
        shop = Shop.of(odd_shop(seed))
        for order, (release, duration) in enumerate(zip(shop.release, shop.duration, strict=True)):
            moment = rng.uniform(0, 10)
            setup = rng.choice([0, rng.uniform(0, 5)])
            end = finish(moment, setup, release, duration, shop.needs_lot)
            assert end == shop.end(moment, setup, order)
            free = latest_previous(moment, setup, duration)
            assert free == pytest.approx(shop.latest_free(moment, setup, order), abs=1e-14)


def late_book(count, types=8):
    """One tester, and nearly every order late: each insertion delays all that follow it."""
    rng = random.Random(1)
    kinds = range(types)
    setup = [[0 if a == b else rng.randint(10, 60) for b in kinds] for a in kinds]
    orders = [(rng.choice(kinds), rng.randint(10, 50), rng.randint(50, 500)) for _ in range(count)]
    book = make_instance(setup, orders, capacity=40 * count)
    late = []
    for order in book.orders:
        dates = {"due": rng.randint(0, count), "late_cost": rng.randint(1, 10) / 10_000}
        late.append(order.model_copy(update=dates))
    return book.model_copy(update={"orders": late})


@pytest.mark.parametrize("types", [1, 8])
def test_it_reads_the_clock_after_a_bounded_amount_of_work(types):
    book = late_book(2000, types)
    parameters = SearchParameters(move_steps=2_000_000)
    deadline = 120_000_000
    search = Search(book, 1, parameters, clock=lambda: search.steps)
    steps = [search.steps for _ in search.run(deadline)]
    longest = 1.05 * (STEPS_AT_ONCE + parameters.move_steps)
    assert np.diff(steps).max() < longest
    assert deadline <= steps[-1] < deadline + longest
    assert search.moves > 0
    assert replay(book, search.sequences()).profit == pytest.approx(search.profit)
    assert search.profit > 0.9 * book.profits.sum()


def test_a_first_plan_that_is_cut_short_is_valid_and_is_taken_up_again():
    book = late_book(500)
    search = Search(book, 1, clock=itertools.count().__next__)
    sizes = []
    for _ in range(3):
        list(search.run(0))
        sizes.append(len(replay(book, search.sequences()).steps))
    assert sizes == [200, 400, 500]


def test_moves_that_are_given_up_leave_the_plan_valid():
    book = generate(100, 6, shape=FLOOR)
    for steps in (1, 30, 100):
        assert searched(book, 3000, move_steps=steps) is not None


def test_estimating_the_cost_of_delays_loses_little():
    book = late_book(150)
    assert searched(book, 100, delay_steps=1) == pytest.approx(searched(book, 100), rel=1e-3)
