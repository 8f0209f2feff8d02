"""The formulation is one more choice. The solver here is slow on a model with a fourth column."""

import shlex
from pathlib import Path

import pytest

import icftosp
from tests.support import FAULTS, flat

SACK = """Maximize
 value: {value} a + 5 b + 4 c{more}
Subject To
 room: 4 a + 3 b + 2 c <= {room}
Binaries
 a b c
End
"""
FOLDERS = (
    "instances=files",
    "+instances.formulations.wide=wide",
    "+instances.formulations.lean=lean sacks",
)


def write_sacks(count, lean_room=5):
    for folder, more, room in (("wide", " - slow", 5), ("lean sacks", "", lean_room)):
        Path(folder).mkdir()
        for value in range(count):
            text = SACK.format(value=value + 6, more=more, room=room)
            Path(folder, f"sack{value}.lp").write_text(text)


@pytest.fixture
def tune(cli):
    def tune(*overrides, space="trouble: [crash]"):
        Path("space.yaml").write_text(space)
        settings = "solver=tunable", "tune.space=space.yaml", "out=out"
        done = cli("tune", "--config-dir", FAULTS, *settings, *overrides)
        assert done.code != 2, done.err
        return done, Path("out", "tuning.md").read_text()

    return tune


def command_in(report):
    (line,) = [line for line in report.splitlines() if line.lstrip().startswith("icftosp run")]
    return shlex.split(line)[1:]


def test_the_faster_formulation_is_found_and_named_in_a_command_that_runs(tune, cli):
    write_sacks(14)
    Path("wide", "odd.lp").write_text(SACK.format(value=1, more="", room=5))
    _, report = tune(*FOLDERS, "+solver.tunable.params.hurry=if_small")
    assert "Use the default settings with the formulation lean" in report
    assert "its default with the formulation wide" in report

    trials, test = (icftosp.load_results(f"out/{part}") for part in ("trials", "test"))
    assert set(trials["formulation"]) == set(test["formulation"]) == {"wide", "lean"}
    assert (trials["instance"].nunique(), test["instance"].nunique()) == (7, 7)
    assert not set(trials["instance"]) & set(test["instance"])

    assert cli(*command_in(report), "out=again").code == 0
    assert set(icftosp.load_results("again")["formulation"]) == {"lean"}


def test_formulations_that_disagree_get_no_recommendation(tune):
    write_sacks(4, lean_room=9)
    done, report = tune(*FOLDERS, "strict=true", "tune.budget=60", space="hurry: [true]")
    assert done.code == 1
    assert "Nothing is recommended: the formulations disagree on 4 instances" in flat(done.out)
    assert "| sack0 | lean: 15; wide: 9 |" in report
    assert "icftosp run" not in report
    assert "hurry" not in Path("out/configs/solver/tunable_tuned.yaml").read_text()


def test_our_formulations_are_chosen_from_too(tune, cli):
    books = "instances.orders=3", "instances.types=2", "instances.count=2"
    _, report = tune("formulation=[arc,family]", *books, "+solver.tunable.params.hurry=true")
    assert "Keep tunable's default with the formulation arc" in report
    assert "formulation=arc" in command_in(report)
    assert set(icftosp.load_results("out/trials")["formulation"]) == {"arc", "family"}
