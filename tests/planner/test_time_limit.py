"""The planner shares out one limit. The clock here moves only when a test moves it."""

from types import SimpleNamespace

import pytest

import icftosp
from icftosp.isolation.job import Execution
from icftosp.methods import greedy
from icftosp.planner import conflict
from icftosp.planner.reasons import rejection_reasons
from icftosp.problem.generator import Shape, generate
from icftosp.problem.instance_file import write_instance
from icftosp.problem.shop import Shop

DATED = generate(200, 5, shape=Shape(date_tightness=0.5))
DEMANDING = generate(400, 5, shape=Shape(date_tightness=0.5, required_share=0.3))


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    clock.monotonic = lambda: clock.now
    for module in ("time_limit", "solve", "milp", "conflict"):
        monkeypatch.setattr(f"icftosp.planner.{module}.time", clock)
    return clock


@pytest.fixture
def idle_search(monkeypatch, clock):
    """A search that takes `loading` seconds to load, uses all its time, and finds nothing."""
    fake = SimpleNamespace(loading=1.0, compiles=False)

    def load():
        clock.now += fake.loading
        return fake.compiles

    def search(incumbent, deadline, milp):
        clock.now = deadline

    monkeypatch.setattr("icftosp.methods.search.search.compile_search", load)
    monkeypatch.setattr("icftosp.planner.searching.search", search)
    return fake


@pytest.mark.parametrize(("compiles", "end"), [(False, 10), (True, 14)])
def test_loading_the_search_counts_and_compiling_does_not(clock, idle_search, compiles, end):
    idle_search.loading = 4
    idle_search.compiles = compiles
    icftosp.solve(DATED, time_limit=10)
    assert clock.now == end


@pytest.mark.usefixtures("idle_search")
@pytest.mark.parametrize("limit", [3, 10, 600])
def test_a_solver_that_ignores_its_limit_is_stopped(clock, monkeypatch, limit):
    def never_answer(pool, job, abandoned):
        while not abandoned():
            clock.now += 0.25
            assert clock.now < 2 * limit
        return Execution(None, "error", "abandoned")

    monkeypatch.setattr("icftosp.planner.milp.SandboxPool.run", never_answer)
    book = generate(10, 3, shape=Shape(date_tightness=0.5))
    plan = icftosp.solve(book, solver="highs", time_limit=limit)
    assert "it gave no answer in time" in plan.notes[0]
    assert 0.9 * limit < clock.now < 1.1 * limit + 1


@pytest.mark.usefixtures("idle_search")
def test_the_look_for_a_conflict_ends_with_the_limit(clock, monkeypatch):
    def slow_trial(shop, budget):
        clock.now += 0.1
        raise TimeoutError

    monkeypatch.setattr(conflict, "best_sequences", slow_trial)
    with pytest.raises(icftosp.NoPlanError, match="though one may exist"):
        icftosp.solve(DEMANDING, time_limit=2)
    assert 2 < clock.now < 3.2


@pytest.mark.usefixtures("idle_search")
@pytest.mark.parametrize(("limit", "tours"), [(1, 1), (60, 5)])
def test_a_short_limit_gets_fewer_greedy_tours(clock, monkeypatch, limit, tours):
    make_tour = greedy._tour
    made = []

    def slow_tour(*arguments):
        clock.now += 0.5
        made.append(make_tour(*arguments))
        return made[-1]

    monkeypatch.setattr(greedy, "_tour", slow_tour)
    plan = icftosp.solve(generate(200, 30), solver="search", time_limit=limit)
    assert len(made) == tours
    assert plan.profit > 0
    assert clock.now < 1.1 * limit + 1


def test_the_first_look_at_the_required_orders_ends_in_time(clock, monkeypatch):
    def slow_look(*_):
        clock.now += 1
        return []

    monkeypatch.setattr(conflict, "_overload", slow_look)
    assert conflict.plain_conflict(Shop.of(DEMANDING), 2.5) == []
    assert clock.now == 3


@pytest.mark.usefixtures("idle_search")
def test_the_reasons_get_only_what_is_left(cli, clock, monkeypatch, tmp_path):
    def slow_reasons(instance, plan, seconds):
        clock.now += seconds
        return rejection_reasons(instance, plan, 0)

    monkeypatch.setattr("icftosp.cli.solve.rejection_reasons", slow_reasons)
    write_instance(DATED, tmp_path / "x.json")
    assert cli("solve", "x.json", "--json", "--time-limit", 2).code == 0
    assert 2 < clock.now < 3.2
