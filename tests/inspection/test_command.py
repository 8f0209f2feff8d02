import json
from pathlib import Path

import pytest

from tests.inspection import faults
from tests.support import flat

SHORT_STOCK = """\
Maximize
 profit: 3 chairs + 5 tables
Subject To
 wood[oak]: 2 chairs + 4 tables <= 20
 labour: chairs + tables <= 50
 contract: tables >= 4
Bounds
 chairs >= 3
General
 chairs
End
"""
SENSELESS = "NAME\nROWS\n N cost\n L cap\nCOLUMNS\n x cost 2 cap 1\nRHS\n r cap 4 cost 1\nENDATA\n"


@pytest.fixture
def inspect(cli, monkeypatch, kept_pool):
    monkeypatch.setattr("icftosp.cli.inspect.SandboxPool", kept_pool)

    def call(text, *flags, name="model.lp"):
        Path(name).write_text(text)
        return cli("inspect", name, *flags)

    return call


def parsed(call):
    assert call.code == 0, call.err
    return json.loads(call.out, parse_constant=pytest.fail)


def test_the_terminal_shows_the_conflict_as_the_modeller_wrote_it(inspect):
    call = inspect(SHORT_STOCK)
    assert call.code == 0
    for text in ("wood[oak] 2 chairs + 4 tables <= 20", "tables >= 4", "chairs at least 3"):
        assert text in flat(call.out)
    assert "labour" not in call.out


def test_json_has_the_facts(inspect):
    found = parsed(inspect(SHORT_STOCK.replace("<= 20", "<= 30"), "--json"))
    assert (found["rows"], found["columns"], found["nonzeros"]) == (3, 2, 5)
    assert (found["row_kinds"]["at_most"], found["row_kinds"]["at_least"]) == (2, 1)
    assert (found["column_kinds"]["integer"], found["column_kinds"]["continuous"]) == (1, 1)
    assert found["ranges"] == {
        "matrix": [1, 4],
        "objective": [3, 5],
        "sides": [4, 50],
        "bounds": [3, 3],
    }
    assert found["lp_bound"] == pytest.approx(3 * 7 + 5 * 4)
    assert (found["status"], found["warnings"], found["conflict"]) == ("feasible", [], [])


def test_lp_only_looks_for_no_conflict(inspect):
    found = parsed(inspect(SHORT_STOCK, "--json", "--lp-only"))
    assert (found["status"], found["conflict"]) == ("infeasible", [])


def test_the_readers_notes_name_this_commands_flags(inspect):
    found = parsed(inspect(SENSELESS, "--json", name="model.mps"))
    assert found["lp_bound"] == -1
    assert "--writer=glpk" in found["notes"][0]
    found = parsed(inspect(SENSELESS, "--json", "--sense=max", "--writer=glpk", name="model.mps"))
    assert found["lp_bound"] == 9


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("no model", [], "model.lp"),
        (SHORT_STOCK, ["--writer", "word"], "--writer: 'word' is not one of"),
        (SHORT_STOCK, ["--time-limit", "0"], "not a number above 0"),
    ],
)
def test_bad_input_exits_2(inspect, text, flags, message):
    call = inspect(text, "--json", *flags)
    assert (call.code, call.out) == (2, "")
    assert message in call.err


def test_a_crash_in_the_lp_leaves_the_rest(inspect, monkeypatch):
    monkeypatch.setattr("icftosp.inspection.diagnosis._from_lp", faults.crash)
    found = parsed(inspect(SHORT_STOCK, "--json"))
    assert found["conflict"] == ["wood[oak]", "contract"]
    assert "killed by SIGKILL" in found["warnings"][1]


def test_a_crash_in_the_check_leaves_the_conflict_unconfirmed(inspect, monkeypatch):
    monkeypatch.setattr("icftosp.inspection.conflict.has_solution", faults.crash)
    found = parsed(inspect(SHORT_STOCK, "--json"))
    assert found["conflict_confirmed"] is False
    assert "not confirmed" in found["summary"]


def test_a_hung_solver_is_ended(inspect, monkeypatch):
    monkeypatch.setattr("icftosp.inspection.diagnosis._from_lp", faults.hang)
    found = parsed(inspect(SHORT_STOCK, "--json", "--time-limit", "0.1"))
    assert found["status"] == "undecided"
    assert "ignored its time limit" in found["warnings"][0]
