"""What the harness makes of a method that someone else wrote."""

import pytest

import icftosp
from tests.oracle import ROOT


def test_the_documented_method_is_a_contender_like_any_other(cli, monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(example := ROOT / "docs" / "example")
    overrides = "solver=[shuffle,exact,highs]", "formulation=family", "instances=paper", "seeds=[1,2]", "out=out"
    for _ in range(2):
        done = cli("run", "--config-dir", example / "configs", *overrides, "solver.shuffle.params.tries=50")
    assert "5 of 5 runs were already done" in done.err
    runs = icftosp.load_results("out")
    first, second = runs[runs["solver"] == "shuffle"].itertuples()
    assert (first.status, first.verified, first.iterations, first.params) == ("unproved", True, 50, "tries=50")
    assert 0 < first.objective < first.best_known == 276
    assert first.objective != second.objective
    assert first.true_gap * first.time_limit < first.primal_integral < first.time_limit


@pytest.mark.parametrize(
    ("sequence", "bound", "status", "message"),
    [
        ("[0]", "null", "unproved", ""),
        ("[0]", 300, "unproved", ""),
        ("null", 300, "unproved", ""),
        ("[11,12,13,14,0,1,3,4,8,9,10,5,6,7]", 276, "optimal", ""),
        ("[0]", 200, "invalid", "a bound of 200, but 276 is known to be possible"),
        ("[0]", 1, "invalid", "more than its bound 1"),
        ("[0,0]", "null", "invalid", "order 1 appears twice"),
        ("[0.5]", "null", "error", "cannot be interpreted as an integer"),
    ],
)
@pytest.mark.usefixtures("runs_only")
def test_a_methods_claim_is_checked(campaign, sequence, bound, status, message):
    (run,) = campaign("solver=fixed", f"solver.fixed.sequence={sequence}", f"solver.fixed.bound={bound}").itertuples()
    assert run.status == status
    assert message in run.message
