"""The sequential test, and the race that is judged by it, on runs with known times."""

import math
from functools import partial

import numpy as np
import pytest

from bench.figures import races
from icftosp.analysis.betting import Duel
from icftosp.analysis.race import judge_race
from icftosp.analysis.table import run_table
from icftosp.results.folder import Folder, Results
from icftosp.results.record import Conventions, RacePlan
from tests.support import record


def field(times, instances=60, seeds=(1,), **changes):
    """A plan and its table. `changes` gives, by solver, further fields for an instance's number."""

    def run(number, solver, seed):
        fields = {"time": times[solver]} | changes.get(solver, lambda _: {})(number)
        return record(f"i{number}", solver, seed=seed, **fields)

    heats = [[[run(n, name, seed) for seed in seeds] for name in times] for n in range(instances)]
    plan = RacePlan(heats=[[[one.run.key for one in own] for own in heat] for heat in heats])
    records = {one.run.key: one for heat in heats for own in heat for one in own}
    return plan, run_table(Results(Folder(None), records, {}, []))


def judged(times, method=None, **design):
    return judge_race(*field(times, **design), Conventions(**method or {}))


def test_a_worked_example():
    # Twice as slow is a fifth of the bound, and nine tenths are staked from the second instance on.
    duel = Duel(np.full(40, 2.0), np.full(40, 1.0), shift=1, limit=1000, alpha=0.025)
    assert duel.instances_until_slower(1) == 1 + math.ceil(math.log(40) / math.log(1.18))
    assert duel.reversed.instances_until_slower(1) is None
    assert duel.factor == pytest.approx(2)
    low, high = duel.interval
    assert 1 < low < 2 < high


def test_intervals_hold_although_the_race_stops_when_it_suits():
    rng = np.random.default_rng(1)
    misses = 0
    for _ in range(40):
        a, b = races.simulated([1.5, 1], rng).T
        count = Duel(a, b, 1, 1e4, 0.025).instances_until_slower(1)
        low, high = Duel(a[:count], b[:count], 1, 1e4, 0.025).interval
        misses += not low <= 1.5 <= high
    assert misses <= 2


def time_outs_at_random(rng):
    return np.where(rng.random((120, 2)) < 0.2, races.LIMIT, 0.1)


@pytest.mark.parametrize(
    "draw", [partial(races.simulated, [1, 1]), partial(races.skewed, 5, 0.1), time_outs_at_random]
)
def test_equals_seldom_have_a_winner(draw):
    rng = np.random.default_rng(2)
    winners = 0
    for _ in range(400):
        duel = Duel(*np.minimum(draw(rng), races.LIMIT).T, 1, races.LIMIT, 0.025)
        winners += any(side.instances_until_slower(1) for side in (duel, duel.reversed))
    assert winners <= 0.05 * 400


def test_winning_most_instances_does_not_beat_a_better_mean():
    race = judged({"a": 8, "b": 10}, a=lambda n: {} if n % 5 else {"status": "time_limit"})
    assert race.leaders[0] == 1
    assert all(drop.loser == 0 for drop in race.drops)


def test_the_slowest_is_dropped_first_and_rankings_cover_shared_instances():
    race = judged({"a": 5, "b": 10, "c": 90})
    first, last = race.drops
    assert (race.ending, race.leaders, first.loser, last.loser) == ("winner", [0], 2, 1)
    assert first.heats < last.heats == race.heats <= 40
    shapes = [ranking.times.shape for ranking in race.rankings()]
    assert shapes == [(last.heats, 2), (first.heats, 3)]


def test_more_contenders_need_more_evidence_and_more_seeds_give_none():
    two = judged({"a": 5, "b": 10}).heats
    assert judged({"a": 5, "b": 10}, seeds=(1, 2, 3)).heats == two
    assert judged({"a": 5, "b": 10, "c": 10}).heats > two


def test_the_margin_ends_a_race_of_equals():
    assert judged({"a": 5, "b": 5}, {"margin": 0.5}).ending == "tie"
    assert judged({"a": 5, "b": 5}, {"margin": 0.05}).ending == "ran out"


def test_nothing_after_a_missing_run_counts():
    plan, table = field({"a": 5, "b": 10})
    race = judge_race(plan, table[table["record"] != plan.heats[3][1][0]], Conventions())
    assert (race.ending, race.heats, race.drops) == ("unfinished", 3, ())


def test_a_refuted_run_counts_at_the_limit():
    race = judged(
        {"a": 1, "b": 10}, a=lambda _: {"objective": 90, "bound": 90}, method={"measure": "time"}
    )
    assert (race.ending, race.leaders) == ("winner", [1])


@pytest.mark.parametrize(
    "flaw",
    [{"status": "skipped"}, {"judged_at": 1e-4, "primal_residual": 5e-5}],
    ids=["skipped", "rough"],
)
def test_one_that_is_set_aside_gives_back_whom_it_dropped(flaw):
    times = {"a": 5, "b": 7, "c": 10}
    (drop, *_) = judged(times).drops
    assert (drop.loser, drop.rival) == (2, 0)
    race = judged(times, a=lambda n: flaw if n == drop.heats else {})
    assert list(race.aside) == [0]
    assert all(one.rival == 1 for one in race.drops)
    assert race.heats > drop.heats


def test_instances_that_all_skip_or_on_which_models_disagree_do_not_count():
    plain = judged({"a": 5, "b": 10}).heats

    def skip(number):
        return {"status": "skipped"} if number < 4 else {}

    assert judged({"a": 5, "b": 10}, a=skip, b=skip).heats == plain + 4
    plan, table = field({"a": 5, "b": 10})
    table.loc[table["instance"] == "i2", "disagreement"] = "the optima differ"
    assert judge_race(plan, table, Conventions()).heats == plain + 1


@pytest.mark.parametrize(
    ("method", "change", "reason"),
    [
        ({}, {"limit": 50}, "different limits"),
        ({}, {"status": "time_limit"}, "proved nothing"),
        ({}, {"status": "error"}, "nothing but crash"),
        ({"measure": "primal_gap"}, {}, "gaps have none"),
    ],
)
def test_a_race_says_why_it_cannot_decide(method, change, reason):
    race = judged({"a": 5, "b": 10}, method, b=lambda _: change)
    assert (race.ending, race.running) == ("no race", [0, 1])
    assert reason in race.obstacle


def test_open_runs_race_on_a_measure_that_was_chosen_beforehand():
    def finds_it_at(second):
        return lambda _: {"status": "time_limit", "trajectory": ((second, 100, 125),)}

    design = {"a": finds_it_at(9), "b": finds_it_at(1)}
    assert "stayed open" in judged({"a": 100, "b": 100}, **design).obstacle
    race = judged({"a": 100, "b": 100}, {"measure": "primal_integral"}, **design)
    assert (race.ending, race.leaders) == ("winner", [1])
