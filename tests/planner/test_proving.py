"""The planner's way to a proof, where its first try of the exact method gives none."""

import pytest

import icftosp
from icftosp.problem.generator import Shape, generate
from tests.oracle import brute_force, odd_shop, with_downtime


@pytest.fixture(autouse=True)
def no_first_try(monkeypatch):
    monkeypatch.setattr("icftosp.planner.solve._exactly", lambda *_: None)


@pytest.mark.parametrize("cores", [1, 2])
def test_it_stops_at_the_optimum_of_brute_force(monkeypatch, cores):
    monkeypatch.setattr("icftosp.planner.searching.cores", lambda: cores)
    monkeypatch.setattr("icftosp.planner.searching._SECONDS_FOR_A_GOOD_PLAN", 0.001)
    for seed in range(12 * cores, 12 * cores + 12):
        book = odd_shop(seed, rules=["required"]) if seed % 4 == 0 else odd_shop(seed)
        if seed % 4 == 1:
            book = with_downtime(book, seed)
        best = brute_force(book)
        if best is None:
            with pytest.raises(icftosp.NoPlanError, match="No plan exists"):
                icftosp.solve(book)
        else:
            plan = icftosp.solve(book)
            assert plan.optimal, seed
            assert plan.profit == pytest.approx(best), seed


def test_a_book_that_is_mostly_a_knapsack_goes_on_to_highs(monkeypatch):
    monkeypatch.setattr("icftosp.planner.proving.branch_cut.prove", lambda *_: None)
    book = generate(40, 4, shape=Shape(structure="arbitrary"))
    plan = icftosp.solve(book)
    assert plan.optimal
    assert plan.method == "highs / family"
