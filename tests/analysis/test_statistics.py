"""Each figure against an example worked by hand."""

import itertools
import math

import numpy as np
import pytest
from scipy.stats import wilcoxon

from icftosp.analysis.effects import strategy_effects
from icftosp.analysis.measures import (
    PRIMAL_GAP,
    Scale,
    gap,
    primal_dual_integral,
    primal_integral,
    shifted_geometric_mean,
)
from icftosp.analysis.ranking import rankings, summary_table
from icftosp.analysis.significance import contrasts, holm, signed_rank_p, tournament
from icftosp.analysis.table import run_table
from icftosp.analysis.variability import variability
from icftosp.results.record import Conventions
from tests.support import record, stored


@pytest.mark.parametrize(
    ("primal", "dual", "expected"),
    [
        (80, 100, 0.2),
        (100, 80, 0.2),
        (-80, -100, 0.2),
        (0, 0, 0),
        (0, 5, 1),
        (-1, 1, 1),
        (None, 5, 1),
        (5, None, 1),
    ],
)
def test_gap(primal, dual, expected):
    assert gap(primal, dual) == pytest.approx(expected)


def test_shifted_geometric_mean():
    assert shifted_geometric_mean([1, 7], 1) == pytest.approx(3)  # √(2 × 8) − 1


def test_integrals():
    trajectory = [(1, None, 200), (2, 50, 200), (4, 100, 125), (30, 100, 100)]
    assert primal_integral(trajectory, 100, horizon=10) == pytest.approx(2 * 1 + 2 * 0.5)
    assert primal_dual_integral(trajectory, horizon=10) == pytest.approx(2 * 1 + 2 * 0.75 + 6 * 0.2)


def test_signed_ranks_and_holm():
    assert signed_rank_p(np.arange(1.0, 7)) == pytest.approx(2 / 64)
    assert signed_rank_p(np.array([-1.0, 2, 3, 4, 5, 6, 0])) == pytest.approx(4 / 64)
    assert signed_rank_p(np.zeros(9)) == 1
    assert holm([0.04, 0.01, 0.03]) == pytest.approx([0.06, 0.03, 0.06])


@pytest.mark.parametrize("count", [7, 30, 50, 400])
def test_signed_ranks_agree_with_scipys(count):
    differences = np.random.default_rng(count).normal(0.2, 1, count)
    if count > 50:
        differences = differences.round(1)  # with ties and zeros
    expected = wilcoxon(differences, method="exact" if count <= 50 else "approx").pvalue
    assert signed_rank_p(differences) == pytest.approx(expected, rel=1e-9)


def test_only_a_winners_tests_go_uncorrected():
    def p_values(**means):
        values = {name: mean * np.arange(1.0, 8) for name, mean in means.items()}
        pairs = [(a, b, values[a], values[b]) for a, b in itertools.combinations(values, 2)]
        return [pair.p * 64 for pair in tournament(pairs, PRIMAL_GAP, alpha=0.05)]

    # A clean sweep of seven has p = 1/64, which Holm multiplies by three.
    assert p_values(a=1, b=2, c=3) == pytest.approx([1, 1, 3])
    assert p_values(a=1, b=1, c=3) == pytest.approx([64, 3, 3])


def test_the_bootstrap_interval_matches_the_normal_one():
    a = np.random.default_rng(1).normal(1, 0.5, 400)
    (pair,) = contrasts([("a", "b", a, np.zeros(400))], PRIMAL_GAP, alpha=0.05)
    half_width = 1.96 * a.std() / 20
    assert (pair.effect, *pair.interval) == pytest.approx(
        a.mean() + np.array([0, -1, 1]) * half_width, abs=0.005
    )


@pytest.fixture
def rank(tmp_path):
    def rank(records):
        rank.table = run_table(stored(tmp_path, records))
        return rankings(rank.table, Conventions())

    return rank


def test_a_ranking(rank):
    a = [
        record("i1", "a", 0, nodes=0, limit=63),
        record("i2", "a", 1, nodes=300, limit=63),
        record("i3", "a", 31, limit=63),
    ]
    b = [record("i1", "b", 7, nodes=800, limit=63), record("i2", "b", 0, nodes=0, limit=63)]
    (ranking,) = rank([*a, *b, record("i3", "b", 2, "node_limit", limit=63)])
    summary = ranking.summary
    assert list(summary["ranked_solved"]) == [3, 2]
    assert list(summary["sgm_time"]) == pytest.approx(
        [3, 7]
    )  # ∛(1 × 2 × 32) − 1 and ∛(8 × 1 × 64) − 1
    assert list(summary["relative_time"]) == pytest.approx([1, 7 / 3])
    assert list(summary["sgm_nodes"]) == pytest.approx([100, 200])  # on i1 and i2 alone
    assert list(summary["mean_gap"]) == pytest.approx([0, 0.2 / 3])
    assert ranking.virtual_best_time == pytest.approx(32 ** (1 / 3) - 1)
    assert {
        bracket.name: (bracket.instances, bracket.sgm_time["b"]) for bracket in ranking.brackets
    } == {
        "[0, limit]": (3, pytest.approx(7)),
        "[1, limit]": (3, pytest.approx(7)),
        "[10, limit]": (1, pytest.approx(63)),
        "solved by all": (2, pytest.approx(8**0.5 - 1)),
    }


def test_seeds_are_averaged_first_and_their_spread_is_shown(rank):
    times = {("i1", 1): 0, ("i1", 2): 3, ("i2", 1): 3, ("i2", 2): 15}
    (ranking,) = rank(
        [record(instance, time=time, seed=seed) for (instance, seed), time in times.items()]
    )
    assert list(ranking.times["a"]) == pytest.approx([1, 7])
    assert list(
        ranking.summary.loc["a", ["fastest_seed", "sgm_time", "slowest_seed"]]
    ) == pytest.approx([1, 3, 7])


def test_a_size_limited_solver_does_not_shrink_the_others_comparison(rank):
    runs = [record(f"i{n}", solver) for n in range(4) for solver in "ab"]
    runs += [record(f"i{n}", "c", status="skipped" if n else "optimal") for n in range(4)]
    main, own = ranked = rank(runs)
    assert (main.contenders, len(main.times)) == (["a", "b"], 4)
    assert (own.contenders, len(own.times)) == (["a", "b", "c"], 1)
    summary = summary_table(rank.table, ranked).set_index("solver")
    assert list(summary.loc["c", ["runs", "solved", "skipped", "ranked_instances"]]) == [4, 1, 3, 1]


def test_a_contender_that_has_barely_begun_does_not_shrink_it_either(rank):
    main, _ = rank(
        [*(record(f"i{n}", solver) for n in range(4) for solver in "ab"), record("i0", "c")]
    )
    assert (main.contenders, len(main.times)) == (["a", "b"], 4)


@pytest.mark.parametrize("claim", ["infeasible", "unbounded", "infeasible_or_unbounded"])
def test_no_proof_may_contradict_a_checked_solution(rank, claim):
    rank([record(), record(solver="b", status=claim, objective=None, bound=None, verified=False)])
    assert list(rank.table["status"]) == ["optimal", "invalid"]


def test_a_half_finished_folder_is_ranked_on_what_all_ran(rank):
    main, apart = rank(
        [
            record("i1", "a"),
            record("i2", "a"),
            record("i2", "b"),
            record("i3", "b"),
            record("i9", "c"),
        ]
    )
    assert (main.contenders, list(main.times.index), apart.contenders) == (
        ["a", "b"],
        ["i2"],
        ["c"],
    )


@pytest.mark.parametrize(
    ("changes", "labels"),
    [
        ({}, {"a"}),
        ({"solver": "b"}, {"a", "b"}),
        ({"solver": "b", "version": "9", "params": {"x": 1}}, {"a", "b"}),
        ({"version": "9"}, {"1", "9"}),
        (
            {"formulation": "arc", "strategy": "default"},
            {"family / paper strategy", "arc / default strategy"},
        ),
        ({"limit": 5}, {"100 s", "5 s"}),
        ({"node_limit": 1000}, {"no node limit", "1,000 nodes"}),
    ],
)
def test_labels_show_only_what_varies(rank, changes, labels):
    rank([record(), record(**changes)])
    assert set(rank.table["contender"]) == labels


def test_a_label_has_its_solvers_name_as_the_maker_writes_it(rank):
    cbc = {"solver": "cbc", "target": "icftosp.solvers.cbc.Cbc"}
    rank([record(**cbc, version="2.937"), record(**cbc, version="2.10")])
    assert dict(zip(rank.table["contender"], rank.table["label"], strict=True)) == {
        "2.10": "CBC 2.10",
        "2.937": "CBC 2.937 (development snapshot)",
    }


def test_the_spread_under_shuffles(rank):
    figures = {("i1", 0): 1, ("i1", 1): 2, ("i2", 0): 6, ("i2", 1): 2, ("i3", 0): 1, ("i3", 1): 10}
    rank(
        [
            record(name, time=time, permutation=p, iterations=100 * time - 1)
            for (name, p), time in figures.items()
        ]
    )
    assert list(variability(rank.table).loc["a"]) == pytest.approx([3, 10, 3, 10])


def test_the_strategy_effect_pairs_each_solver_with_itself(rank):
    factors = {
        ("a", "paper"): 2,
        ("a", "default"): 1,
        ("b", "paper"): 1,
        ("b", "default"): 1,
        ("c", "paper"): 1,
    }
    rank(
        [
            record(f"i{n}", s, (n + 1) * factor, strategy=t)
            for n in range(8)
            for (s, t), factor in factors.items()
        ]
    )
    hurt, same = strategy_effects(rank.table, Scale("time", "charged_time", 1), Conventions())
    assert (hurt.a, hurt.significant, hurt.p, same.significant) == (
        "a / paper strategy",
        True,
        2 * 2 / 256,
        False,
    )
    assert math.isclose(same.effect, 1)
    assert 1.9 < hurt.effect < 2.1


def test_a_share_of_the_level_raises_p_and_the_instances_needed():
    sweep = [("a", "b", np.arange(1.0, 8), np.zeros(7))]
    (whole,) = contrasts(sweep, PRIMAL_GAP, alpha=0.05)
    (quarter,) = contrasts(sweep, PRIMAL_GAP, alpha=0.05, share=0.25)
    # A clean sweep of n has p = 2 / 2^n, which is under 0.05 from 6, and under 0.0125 from 8.
    assert (whole.p, whole.needed) == (2 / 128, 6)
    assert (quarter.p, quarter.needed) == (8 / 128, 8)


def test_many_small_wins_beside_one_large_loss_are_not_significant():
    differences = np.array([*np.linspace(0.01, 0.02, 19), -0.5])
    (pair,) = contrasts([("a", "b", differences, np.zeros(20))], PRIMAL_GAP, alpha=0.05)
    assert pair.p < 0.01
    assert not pair.significant


def test_a_rank_sum_between_two_whole_numbers_takes_the_larger_p():
    # The loss shares the ranks 1 and 2. Three of the 64 sets of ranks add up to at most 2.
    assert signed_rank_p(np.array([-1.0, 1, 3, 4, 5, 6])) == pytest.approx(2 * 3 / 64)


def test_a_contrast_seen_from_the_other_side():
    (pair,) = contrasts([("a", "b", np.full(7, 0.5), np.zeros(7))], PRIMAL_GAP, alpha=0.05)
    turned = pair.against("a")
    assert (turned.a, turned.b, turned.effect) == ("b", "a", -0.5)


@pytest.mark.parametrize(("status", "share"), [("optimal", 1), ("time_limit", 1 / 3)])
def test_two_measures_of_quality_and_the_bounds_share_the_level(rank, status, share):
    (ranking,) = rank([record("i1", solver, status=status) for solver in "ab"])
    assert ranking.share == share


def test_an_instance_with_one_open_repeat_is_not_solved_by_all(rank):
    (ranking,) = rank([record("i1"), record("i1", status="time_limit", seed=2), record("i2")])
    assert ranking.solved_by_all.to_dict() == {"i1": False, "i2": True}
