import math
import random

import pytest

from bench.published import ROUNDING, cesaret, chao
from icftosp.methods.budget import Budget
from icftosp.methods.exact import deepening
from icftosp.methods.lagrangian import grids, prices
from icftosp.problem.generator import Shape, generate
from icftosp.problem.homes import homed, moving_cost
from icftosp.problem.instance_file import write_instance
from icftosp.problem.schedule import replay
from icftosp.problem.shop import Shop
from icftosp.results.folder import write_stored
from icftosp.results.record import BRANCH_CUT_SOURCE, Reference
from tests.oracle import Watched, brute_force, needs_data, odd_shop, rescaled, with_downtime


@pytest.fixture
def few_steps(monkeypatch):
    """Long strides take a small book's prices near their best, where a false bound would show."""
    monkeypatch.setattr(prices, "_STEPS_PER_STAGE", 8)
    monkeypatch.setattr(prices, "_FIRST_STRIDE", 0.4)


def odd_floor(seed, max_orders=5):
    book = odd_shop(seed, whole=seed % 2 == 0, max_orders=max_orders)
    return with_downtime(book, seed, whole=seed % 2 == 0) if seed % 3 == 0 else book


def planned_before(book):
    return homed(book, {book.floor[0].name: [1], book.floor[-1].name: [0]}, bonus=2.0)


def best_profit(book):
    return brute_force(book, extra=lambda order, tester: -moving_cost(order, tester.name))


def bound_of(instance, seconds=60, memory_mb=2048):
    bounds = []
    prices.lower_the_bound(Shop.of(instance), Budget(seconds, memory_mb), bounds.append)
    return min(bounds, default=math.inf)


@pytest.mark.usefixtures("few_steps")
@pytest.mark.parametrize("first", range(0, 2000, 500))
def test_no_bound_lies_below_brute_force_on_any_tick_or_scale(monkeypatch, first):
    near = feasible = 0
    for seed in range(first, first + 500):
        rng = random.Random(seed)
        book = odd_floor(seed)
        best = brute_force(book)
        if best is None:
            continue
        time_power, money_power = rng.choice([(0, 0), (0, 0), (-6, 4), (8, -7), (-1, 0)])
        ticks = [tick * 10.0**time_power for tick in (rng.choice([0.3, 2, 7]), 1, 0.05)]
        monkeypatch.setattr(grids, "_ticks", lambda *_, ticks=ticks: ticks)
        bound = bound_of(rescaled(book, time_power, money_power)) / 10.0**money_power
        assert bound >= best - 1e-12, seed
        feasible += 1
        near += bound < best + 0.5
    assert near > 0.7 * feasible


@pytest.mark.usefixtures("few_steps")
@pytest.mark.parametrize("poor_prices", [False, True])
def test_pruning_by_the_bound_loses_no_best_schedule(monkeypatch, poor_prices):
    monkeypatch.setattr(deepening, "BEAM", 1)  # a wide first pass leaves the others no work
    if poor_prices:  # at good ones the paths gain next to nothing, which hides a fault in them
        monkeypatch.setattr(prices, "_STEPS_PER_STAGE", 0)
        monkeypatch.setattr(prices, "_first_prices", lambda shop: abs(shop.profit) / 4)
    for seed in range(100):
        book = odd_floor(seed, max_orders=6)
        if seed % 5 == 0:
            book = planned_before(book)
        best = best_profit(book)
        standing = Watched(book)
        deepening.close_gap(Shop.of(book), standing, Budget(60, 2048))
        assert standing.finished.is_set(), seed
        assert standing.infeasible == (best is None), seed
        if best is not None:
            assert replay(book, standing.sequences).profit == pytest.approx(best), seed
            assert min(standing.bounds) >= best - 1e-9, seed


@needs_data
@pytest.mark.usefixtures("few_steps")
def test_no_bound_lies_below_a_published_value(monkeypatch):
    all_ticks = grids._ticks
    monkeypatch.setattr(grids, "_ticks", lambda *arguments: all_ticks(*arguments)[:1])
    monkeypatch.setattr(prices, "_LEAST_STAGES", 1)
    for known in cesaret() + chao():
        assert known.value - ROUNDING <= bound_of(known.instance()) < 2 * known.value, known.name


@pytest.mark.parametrize(("seconds", "memory_mb"), [(0.001, 2048), (60, 61)])
def test_a_book_beyond_the_budget_gets_no_tables(seconds, memory_mb):
    week = generate(300, 30, shape=Shape(testers=8, date_tightness=0.8))
    assert bound_of(week, seconds, memory_mb) == math.inf


@pytest.mark.usefixtures("runs_only")
def test_a_campaign_can_ask_for_bounds_with_its_references(campaign, tmp_path):
    write_instance(generate(140, 6, shape=Shape(date_tightness=0.9)), tmp_path / "dated.json")
    write_instance(generate(30, 26), tmp_path / "wide.json")
    books = "instances=files", "instances.paths=[dated.json,wide.json]", "reference_time=1"
    contender = "solver=search", "+solver.search.params.iterations=100"
    plain = campaign(*contender, *books)
    assert set(plain["reference_source"]) == {"search"}
    assert plain["reference_bound"].isna().all()

    runs = campaign(*contender, *books, "reference_bounds=true").set_index("orders")
    assert runs["reference_source"].to_dict() == {140: "lagrangian", 30: BRANCH_CUT_SOURCE}
    assert (runs["reference_bound"] >= runs["best_known"]).all()
    assert (runs["most_true_gap"] >= runs["primal_gap"]).all()
    assert runs["most_true_gap"].max() < 0.5


def test_a_reference_that_leans_on_highs_is_marked_and_a_false_one_set_aside(campaign, tmp_path):
    campaign("solver=exact")
    (path,) = (tmp_path / "out" / "references").iterdir()

    def report_with(bound):
        stated = Reference(status="unknown", source=BRANCH_CUT_SOURCE, bound=bound)
        write_stored(path, stated)
        (run,) = campaign("solver=exact").itertuples()
        return run, (tmp_path / "out" / "report.md").read_text()

    run, report = report_with(bound=300)
    assert run.most_true_gap == pytest.approx(24 / 300)
    assert "not independent of every solver" in report
    run, report = report_with(bound=275)
    assert run.status == "optimal"
    assert "it says at most 275, but a replayed schedule earns 276" in report
