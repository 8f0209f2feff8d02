"""Tuning on small instances, which end in proofs, together with large ones, which stay open."""

import json
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml

from icftosp.tuning.default_runs import balanced_slots
from icftosp.tuning.pruning import is_missed
from icftosp.tuning.sizes import Sizes
from tests.support import FAULTS, flat


def write_sacks(items, count):
    names = [f"x{number}" for number in range(items)]
    for value in range(2, count + 2):
        Path("sacks", f"sack{items}-{value}.lp").write_text(
            f"Maximize\n value: {value} {' + '.join(names)}\n"
            f"Subject To\n room: {' + '.join(names)} <= 2\nBinaries\n {' '.join(names)}\nEnd\n"
        )


def test_speed_on_small_instances_is_not_bought_with_the_solutions_of_large_ones(cli):
    Path("sacks").mkdir()
    write_sacks(items=3, count=14)
    write_sacks(items=12, count=4)
    Path("space.yaml").write_text("pace: {safe: {hurry: true}, reckless: {reckless: true}}")
    sacks = "instances=files", "instances.paths=sacks", "+solver.tunable.params.open_beyond=10"
    done = cli(
        "tune", "--config-dir", FAULTS, "solver=tunable", *sacks, "tune.space=space.yaml", "out=out"
    )
    assert done.code == 0, done.err
    config = yaml.safe_load(Path("out/configs/solver/tunable_tuned.yaml").read_text())
    assert config["tunable_tuned"]["params"] == {"open_beyond": 10, "hurry": True}
    verdict = flat(done.out)
    assert "Use the tuned settings, but not for 12 nonzeros" in verdict
    assert "The gain holds for 3 nonzeros" in verdict
    assert "is easy" not in verdict + flat(done.err)

    state = json.loads(Path("out/tuning.json").read_text())
    assert (state["measure"], state["run_seconds"] < state["test_seconds"]) == (
        "time_and_gap",
        True,
    )
    (change,) = state["contributions"]
    assert change["by_size"]["12 nonzeros"] == 1 < change["by_size"]["3 nonzeros"]


@pytest.mark.parametrize(
    ("orders", "classes"),
    [
        ([8, 9, 20], ["8 to 9 orders", "20 orders"]),
        ([6, 8], ["6 to 8 orders"]),
        ([5, 8, 12, 20, 30, 45, 80], ["5 to 12 orders", "20 to 45 orders", "80 orders"]),
    ],
)
def test_there_are_at_most_three_classes_of_sizes(orders, classes):
    cases = [SimpleNamespace(orders=count) for count in orders]
    assert list(Sizes.of(cases).grouped(cases)) == classes


def test_a_rare_size_gets_as_many_runs_as_a_common_one():
    slots = balanced_slots([list(range(14)), [14, 15]], first_seed=1)
    assert len(set(slots)) == 16
    assert Counter(case >= 14 for case, _ in slots) == {True: 8, False: 8}


def test_a_clear_gain_on_one_size_keeps_a_change_unless_another_clearly_loses():
    steady_gain = [0.2, 0.25, 0.15, 0.2]
    assert is_missed([steady_gain, [-1.5, 0.9, -0.8, 0.4]])
    assert not is_missed([steady_gain, [-0.3, -0.25, -0.35, -0.3]])
    assert not is_missed([[0.01, 0.012, 0.011, 0.01]])
