"""What the verdict advises on made-up campaigns whose truth is known."""

import itertools
import math
from random import Random

import pytest

from bench.figures.false_winners import named_winners
from icftosp.analysis.ranking import rankings
from icftosp.analysis.table import run_table
from icftosp.report.sections.advice import advice_sentences
from icftosp.results.folder import Folder, Results
from icftosp.results.record import Conventions
from tests.support import record


def advice(records, **conventions):
    table = run_table(Results(Folder(None), {item.run.key: item for item in records}, {}, []))
    return advice_sentences(
        rankings(table.assign(contender=table["label"]), Conventions(**conventions))[0]
    )


def grid(
    seconds,
    instances=20,
    solvers=("highs", "scip"),
    formulations=("family",),
    strategies=("paper", "default"),
):
    rng = Random(1)
    return [
        record(
            f"i{n}",
            s,
            seconds(s, f, t) * (5 + n) * rng.uniform(0.9, 1.1),
            formulation=f,
            strategy=t,
            limit=9999,
        )
        for n, s, f, t in itertools.product(range(instances), solvers, formulations, strategies)
    ]


def test_a_clear_solver_is_named_though_its_strategies_tie():
    headline, _, solver, strategy, *_ = advice(grid(lambda s, f, t: 2 if s == "scip" else 1))
    assert headline == "Use HiGHS. The data does not settle the strategy."
    assert solver.startswith("Solver: HiGHS wins. The runner-up, SCIP, takes 2.0")
    assert strategy.startswith("Strategy: too close to call")


def test_each_axis_gets_its_winner():
    factors = {"highs": 2, "family": 3, "default": 1.5}
    runs = grid(
        lambda *choices: math.prod(factors.get(one, 1) for one in choices),
        formulations=("arc", "family"),
    )
    sentences = advice(runs)
    assert sentences[0] == "Use SCIP with formulation arc and the paper strategy."
    assert not any("depends" in sentence for sentence in sentences)


def test_an_answer_that_turns_is_given_for_the_best_solver():
    # On average the paper's strategy is far ahead, but only because it rescues the slow solver.
    times = {
        ("highs", "default"): 1,
        ("highs", "paper"): 1.5,
        ("scip", "default"): 20,
        ("scip", "paper"): 4,
    }
    sentences = advice(grid(lambda s, f, t: times[s, t]))
    assert sentences[0] == "Use HiGHS with the default strategy."
    (turn,) = (sentence for sentence in sentences if "depends" in sentence)
    assert all(
        text in turn
        for text in ("strategy depends on the solver", "HiGHS, default wins", "SCIP, paper wins")
    )


def test_things_that_vary_together_are_not_told_apart():
    runs = [
        *grid(lambda *_: 1, solvers=["highs"], formulations=["arc"], strategies=["paper"]),
        *grid(lambda *_: 2, solvers=["scip"], formulations=["family"], strategies=["paper"]),
    ]
    assert advice(runs)[0].startswith("Use HiGHS / arc: the runner-up, SCIP / family,")


def test_a_combination_that_did_not_run_is_not_recommended():
    times = {("highs", "arc"): 20, ("scip", "arc"): 40, ("scip", "family"): 1}
    runs = grid(
        lambda s, f, t: times.get((s, f), 1), formulations=("arc", "family"), strategies=["paper"]
    )
    runs = [item for item in runs if (item.run.solver.name, item.run.formulation) in times]
    assert advice(runs)[0].startswith("Use SCIP / family:")


def test_time_breaks_a_tie_on_quality():
    times = {"fast": 1, "slow": 50}
    proofs = [
        record(f"i{n}", name, times[name], trajectory=[(1, 100, 200)])
        for n in range(12)
        for name in times
    ]
    assert advice([*proofs, *open_runs(a=(90, 1, None))])[0].startswith(
        "Use fast: the runner-up, slow, takes 50"
    )


def test_a_method_that_wins_comes_with_no_strategy():
    method = grid(lambda *_: 0.1, solvers=["exact"], formulations=["none"], strategies=["none"])
    assert advice([*method, *grid(lambda s, f, t: 2 if t == "paper" else 1)])[0] == "Use exact."


def open_runs(**contenders):
    """Each contender is its final objective, when that comes, and its bound."""
    return [
        record(
            f"i{n}",
            name,
            100,
            "time_limit",
            objective=value,
            bound=bound,
            trajectory=[(when + n / 9, value, bound)],
        )
        for n in range(12)
        for name, (value, when, bound) in contenders.items()
    ]


@pytest.mark.parametrize(
    ("contenders", "measure", "headline"),
    [
        (
            {"a": (90, 1, 125), "b": (100, 50, 200)},
            "auto",
            "Use b: the runner-up, a, ends 10.0% further from the best",
        ),
        (
            {"a": (90, 1, 125), "b": (100, 50, 200)},
            "primal_integral",
            "Use a: the runner-up, b, has 4.4",
        ),
        ({"a": (90, 1, 125), "b": (100, 50, 200)}, "time", "No contender solved any instance"),
        ({"a": (100, 9, 125), "b": (100, 1, 200)}, "auto", "Use b: the runner-up, a, has 6."),
        ({"a": (100, 1, 125), "b": (100, 1, 200)}, "auto", "Too close to call between a and b."),
    ],
)
def test_open_runs_are_ranked_by_quality_and_bounds_get_their_own_line(
    contenders, measure, headline
):
    sentences = advice(open_runs(**contenders), measure=measure)
    assert sentences[0].startswith(headline)
    assert measure == "time" or any(
        line.startswith("On bounds: a has the tightest, on average 20.0%") for line in sentences
    )


def test_one_contender_that_never_proves_is_enough_to_rank_by_quality():
    proofs = [
        record(f"i{n}", name, 60, trajectory=[(60, 100, 100)]) for n in range(12) for name in "bc"
    ]
    sentences = advice([*proofs, *open_runs(a=(100, 1, None))])
    assert (sentences[0][:6], sentences[1][:16]) == ("Use a:", "a proved nothing")


def test_simulated_campaigns_give_a_winner_where_there_is_one():
    """bench/figures/false_winners.py measures these rates on 1,000 campaigns."""
    assert named_winners("three axes, open runs", 1, 20) <= 2
    assert named_winners("two solvers", 1.5, 20) >= 18


def test_two_axes_share_the_significance_level():
    # Each gets 0.05 × 0.8 / 2 = 0.02, and a clean sweep of six has p = 0.031.
    runs = grid(lambda s, f, t: 2 if s == "scip" else 1, instances=6)
    assert advice(runs)[0].endswith("this comparison needs 7, and has 6.")


def test_a_later_measure_does_not_save_what_lost_on_an_earlier_one():
    runs = open_runs(a=(100, 50, 200), b=(100, 50, 200), quick=(99, 1, 200))
    assert advice(runs)[0] == "Too close to call between a and b."


def test_a_lead_that_drowns_in_noise_with_another_solver_is_no_dependence():
    runs = []
    for n in range(20):
        noise = 2 ** (1 + n / 20) if n % 2 else 2 ** -(1.1 + n / 20)
        times = {("highs", "default"): 1, ("highs", "paper"): 1.1}
        times |= {("scip", "default"): 5, ("scip", "paper"): 5 * noise}
        for (solver, strategy), time in times.items():
            runs.append(record(f"i{n}", solver, 10 * time, strategy=strategy, limit=999))
    assert not any("depends" in sentence for sentence in advice(runs))
