"""`icftosp show`, and lists of parameter values."""

import shlex

import icftosp
from tests.support import flat


def test_each_listed_value_is_a_contender_and_show_repeats_one_alone(cli, campaign, tmp_path):
    lists = (
        "+solver.highs.params.presolve=[on,off,on]",
        "+solver.highs.params.mip_detect_symmetry=[true,false]",
    )
    runs = campaign("solver=[highs,exact]", *lists, "permutations=[0,4]")
    assert (len(runs), runs["contender"].nunique()) == (9, 5)
    run = runs[
        (runs["params"] == 'mip_detect_symmetry=true presolve="off"') & (runs["permutation"] == 4)
    ].iloc[0]

    shown = cli("show", "out", run["record"][:10]).out
    facts = (
        'presolve="off"',
        "Permutation 4",
        "Objective 276",
        "Nodes",
        "Status: optimal, with a verified solution.",
    )
    assert all(text in flat(shown) for text in facts)
    files = dict(
        line.split(": ") for line in shown.splitlines() if line.startswith(("Log: ", "Model: "))
    )
    assert "Running HiGHS" in (tmp_path / files["Log"]).read_text()
    assert (tmp_path / files["Model"]).name == f"{run['model_digest']}-4.mps"

    (command,) = (shlex.split(line) for line in shown.splitlines() if line.startswith("icftosp "))
    assert cli(*command[1:]).code == 0
    again = icftosp.load_results(*(tmp_path / "reports" / "runs").iterdir())
    assert (list(again["record"]), list(again["iterations"])) == (
        [run["record"]],
        [run["iterations"]],
    )
    assert [cli("show", "out", name).code for name in ("zz", "")] == [2, 2]


def test_a_bad_member_of_a_list_is_refused_before_anything_runs(cli, tmp_path):
    for value, message in (
        ("[on,maybe]", "presolve=maybe"),
        ("[]", "params.presolve: the list is empty"),
    ):
        refusal = cli("run", "solver=highs", f"+solver.highs.params.presolve={value}")
        assert (refusal.code, message in refusal.err) == (2, True)
    assert not list(tmp_path.iterdir())
