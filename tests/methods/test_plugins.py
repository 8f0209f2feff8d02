"""What the harness makes of a method that someone else wrote."""

import pytest

import icftosp
from icftosp.problem.instance_file import write_instance
from tests.oracle import ROOT, make_instance
from tests.support import flat


def test_the_documented_method_is_a_contender_like_any_other(cli, monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(example := ROOT / "docs" / "example")
    overrides = (
        "solver=[shuffle,exact,highs]",
        "formulation=family",
        "instances=paper",
        "seeds=[1,2]",
        "out=out",
    )
    for _ in range(2):
        done = cli(
            "run", "--config-dir", example / "configs", *overrides, "solver.shuffle.params.tries=50"
        )
    assert "5 of 5 runs were already done" in done.err
    runs = icftosp.load_results("out")
    first, second = runs[runs["solver"] == "shuffle"].itertuples()
    assert (first.status, first.verified, first.iterations, first.params) == (
        "unproved",
        True,
        50,
        "tries=50",
    )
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
    (run,) = campaign(
        "solver=fixed", f"solver.fixed.sequence={sequence}", f"solver.fixed.bound={bound}"
    ).itertuples()
    assert run.status == status
    assert message in run.message


def test_a_plug_in_is_never_handed_a_rule_that_it_does_not_know(cli, monkeypatch):
    monkeypatch.syspath_prepend(example := ROOT / "docs" / "example")
    suite = (
        "instances.orders=[5]",
        "instances.count=1",
        "instances.testers=2",
        "instances.date_tightness=0.5",
    )
    contenders = "solver=[shuffle,highs]", "formulation=[cautious,arc]"
    done = cli("run", "--config-dir", example / "configs", *contenders, *suite, "out=out")
    runs = icftosp.load_results("out").set_index("formulation")
    assert runs["status"].to_dict() == {"arc": "optimal", "cautious": "skipped", "none": "skipped"}
    assert (
        flat(done.out).count(
            "it does not handle release dates, late costs, deadlines, several testers"
        )
        == 2
    )


@pytest.mark.parametrize(
    ("required", "status", "message"),
    [
        (0, "invalid", "it claims infeasible, but 10 is known to be possible"),
        (1, "invalid", "it claims infeasible, but 9 is known to be possible"),
        (3, "infeasible", ""),
    ],
)
@pytest.mark.usefixtures("runs_only")
def test_infeasible_is_checked_like_any_other_claim(campaign, tmp_path, required, status, message):
    book = make_instance([[0]], [(0, 1, 3), (0, 1, 4), (0, 1, 6)], capacity=2)
    orders = [
        order.model_copy(update={"required": k < required}) for k, order in enumerate(book.orders)
    ]
    write_instance(book.model_copy(update={"orders": tuple(orders)}), tmp_path / "x.json")
    claim = (
        "solver.fixed.sequence=null",
        "+solver.fixed.infeasible=true",
        "+solver.fixed.rules=[required]",
    )
    runs = campaign(
        "solver=[fixed,exact,scip]", *claim, "instances=files", "instances.paths=x.json"
    ).set_index("solver")
    assert (runs["status"]["fixed"], message in runs["message"]["fixed"]) == (status, True)
    assert {runs["status"]["exact"], runs["status"]["scip"]} == {
        "infeasible" if required == 3 else "optimal"
    }
