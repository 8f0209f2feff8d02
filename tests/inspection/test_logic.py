"""Inspection of models with special ordered sets and indicators."""

from dataclasses import replace

import pytest

from tests.inspection.models import from_text, inspected
from tests.milp.logic_models import Puzzle
from tests.support import flat


def test_a_conflict_names_its_indicators_and_sets(cli, tmp_path):
    text = (
        "min; x; st; both: x + y >= 7; if_on: b = 1 -> x <= 1; if_off: b = 0 -> x <= 2; "
        "spare: z <= 4; bounds; y <= 6; binaries; b; sos; one: S1:: x:1 y:2; other: S1:: x:1 z:2"
    )
    found = inspected(from_text(tmp_path, text))
    assert (found["sets"], found["indicators"]) == ({"sos1": 2, "sos2": 0}, 2)
    assert found["conflict"] == ["both", "if_on", "if_off"]
    assert found["conflict_sets"] == ["one"]
    assert found["conflict_confirmed"]
    assert found["warnings"] == [found["summary"]]
    shown = flat(cli("inspect", "model.lp").out)
    assert "2 (2 SOS1)" in shown
    assert "b = 0 -> x <= 2" in shown
    assert "only one of columns x and y may be non-zero" in shown


def test_a_set_can_be_a_conflict_alone(tmp_path):
    text = "min; x; st; z >= 1; bounds; x >= 1; y >= 1; sos; one: S1:: x:1 y:2"
    assert "set one cannot hold, given" in inspected(from_text(tmp_path, text))["summary"]


@pytest.mark.parametrize(
    "logic",
    ["sos; S1:: x:1 y:2", "b = 1 -> x <= 1; b = 0 -> x <= 2; binaries; b"],
)
def test_only_a_ray_that_they_allow_makes_the_model_unbounded(tmp_path, logic):
    found = inspected(from_text(tmp_path, f"max; x + y; st; x - y = 0; {logic}"))
    assert (found["status"], found["lp_status"], found["runaways"]) == ("feasible", "unbounded", [])
    assert "is not looked into" in found["warnings"][0]
    found = inspected(from_text(tmp_path, f"max; x + y + z; st; x - y = 0; {logic}"))
    assert found["status"] == "unbounded"
    assert found["runaways"] == [{"column": "z", "direction": "up"}]


def test_feasibility_and_conflicts_are_those_of_brute_force(tmp_path):
    conflicts = 0
    for seed in range(100, 130):
        puzzle = replace(Puzzle.seeded(seed), costs=[0] * 7)
        puzzle.rows.append(([0, 1, 1, 1, 1, 0, 0], 9, 99, None))  # which many cannot meet
        found = inspected(from_text(tmp_path, puzzle.text().removesuffix("End\n")))
        if puzzle.optimum() is not None:
            assert found["status"] == "feasible", seed
            continue
        conflicts += 1
        rows = [puzzle.rows[int(name[1:])] for name in found["conflict"]]
        always = ([0] * 7, 0, 0, None)
        assert replace(puzzle, rows=[always, *rows]).optimum() is None, seed
        for left_out in rows:
            rest = [row for row in rows if row is not left_out]
            assert replace(puzzle, rows=[always, *rest]).optimum() is not None, seed
    assert conflicts >= 3
