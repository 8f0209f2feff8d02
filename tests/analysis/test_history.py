import csv
from random import Random

from tests.support import flat, record, stored


def test_only_the_real_steps_are_marked(cli, tmp_path):
    rng = Random(1)
    # From the third commit on, b does twice the work.
    # From the fourth, the LP bound of one instance is weaker.
    for number in range(5):
        runs = [
            record(
                f"i{n}",
                solver,
                time=2 * rng.lognormvariate(0, 0.2),
                permutation=permutation,
                iterations=round(
                    1000 * rng.lognormvariate(0, 0.4) * (2 if solver == "b" and number >= 2 else 1)
                ),
                lp_bound=162 if n == 0 and number >= 3 else 150,
                commit=f"<c{number}>",
            )
            for n in range(12 + number)
            for solver in "ab"
            for permutation in range(3)
        ]
        stored(f"f{number}", runs)
    done = cli("history", *(f"f{number}" for number in range(5)), "--out", "trend")
    assert flat(done.out).endswith("3 real steps in 5 folders.")
    rows = list(csv.DictReader((tmp_path / "trend" / "history.csv").open()))
    steps = {
        (row["commit"], row["solver"], key)
        for row in rows
        for key in row
        if key.endswith("_step") and row[key]
    }
    assert steps == {
        ("<c2>", "b", "work_step"),
        ("<c3>", "a", "lp_bound_step"),
        ("<c3>", "b", "lp_bound_step"),
    }
    assert [(row["instances"], float(row["lp_bound"])) for row in rows[::2]] == [
        ("12", 150)
    ] * 3 + [("12", 151)] * 2
    assert "<c2>" not in (tmp_path / "trend" / "history.html").read_text()


def test_folders_with_nothing_in_common_are_refused(cli):
    stored("a", [record("i1")])
    stored("b", [record("i2")])
    refusal = cli("history", "a", "b")
    assert (refusal.code, "share no instance" in refusal.err) == (2, True)


def test_a_contender_that_comes_back_with_wrong_answers_makes_a_step(cli, tmp_path):
    for name, runs in {
        "a": [record(solver="b")],
        "b": [],
        "c": [record(solver="b", status="invalid")],
    }.items():
        stored(name, [record(), *runs])
    cli("history", "a", "b", "c", "--out", "trend")
    rows = csv.DictReader((tmp_path / "trend" / "history.csv").read_text().splitlines())
    assert [(row["folder"], row["solver"]) for row in rows if row["gap_step"] == "worse"] == [
        ("c", "b")
    ]
