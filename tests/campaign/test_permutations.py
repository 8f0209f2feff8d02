import pytest

from tests.oracle import CASES, PAPER


def test_each_shuffle_is_another_file_with_the_same_checked_optimum(campaign, tmp_path):
    paths = f"instances.paths=[{PAPER},{CASES / 'mps' / 'semi_integer.mps'}]"
    overrides = "solver=[highs,exact]", "instances=files", paths, "permutations=[0,1,2]"
    runs = campaign(*overrides)
    milp = runs[runs["solver"] == "highs"]
    assert list(milp["permutation"]) == [0, 1, 2] * 2
    assert (list(milp["objective"]), set(milp["status"])) == (
        pytest.approx([276] * 3 + [-9] * 3),
        {"optimal"},
    )
    assert (len(runs), runs["contender"].nunique()) == (8, 2)
    assert milp["iterations"][:3].nunique() > 1
    files = {
        path.read_text()
        for path in (tmp_path / "out" / "models").glob(f"{milp['model_digest'].iloc[0]}*.mps")
    }
    assert len(files) == 3
    assert len({frozenset(text.splitlines()) for text in files}) == 1
    assert list(campaign(*overrides, out="again")["iterations"].dropna()) == list(
        runs["iterations"].dropna()
    )


def test_a_formulation_can_be_kept_to_small_instances(campaign):
    sizes = "instances=random", "instances.orders=[3,4]", "instances.count=1"
    runs = campaign(*sizes, "formulation=[arc,family]", "+most_orders.arc=3")
    assert list(zip(runs["orders"], runs["formulation"], strict=True)) == [
        (3, "arc"),
        (3, "family"),
        (4, "family"),
    ]
