import itertools
from dataclasses import replace

import numpy as np
import pytest

from icftosp.inspection import narrowing
from tests.inspection.models import from_text, inspected, integer_model, rows_met


def random_model(rng):
    rows = 7
    columns = 4
    matrix = rng.integers(-4, 5, (rows, columns)) * (rng.random((rows, columns)) < 0.7)
    lower = rng.integers(-2, 3, columns) - rng.choice([0, 0.5], columns)
    upper = lower + rng.integers(1, 5, columns)
    sides = np.rint(matrix @ (lower + upper) / 2) + rng.integers(-2, 3, rows)
    row_lower = sides - rng.choice([0, 1, np.inf], rows, p=[0.2, 0.1, 0.7])
    semi = rng.random(columns) < 0.25
    return integer_model(matrix, row_lower, sides, lower, upper, semi)


def with_reported_limits(original, limits, reach=8):
    """A limit that is said to take no part gives way to a wide one."""
    lower = np.full(len(original.semi), -reach, dtype=float)
    upper = -lower
    semi = np.zeros_like(original.semi)
    for limit in limits:
        column = int(limit["column"])
        semi[column] = limit["semi_continuous"]
        if limit["lower"] is not None:
            lower[column] = limit["lower"]
        if limit["upper"] is not None:
            upper[column] = limit["upper"]
    return replace(original, model=replace(original.model, lower=lower, upper=upper), semi=semi)


def check_against_brute_force(original):
    met = rows_met(original)
    found = inspected(original)
    if met.all(axis=1).any():
        assert (found["status"], found["conflict"]) == ("feasible", [])
        return found
    assert found["status"] == "infeasible"
    assert found["conflict_minimal"]
    assert found["conflict_confirmed"]
    rows = [int(name) for name in found["conflict"]]
    assert not met[:, rows].all(axis=1).any()
    for others in itertools.combinations(rows, len(rows) - 1):
        assert met[:, list(others)].all(axis=1).any()
    freed = with_reported_limits(original, found["conflict_bounds"])
    assert not rows_met(freed)[:, rows].all(axis=1).any()
    return found


def test_conflicts_are_infeasible_and_irreducible_by_brute_force():
    rng = np.random.default_rng(1)
    found = [check_against_brute_force(random_model(rng)) for _ in range(25)]
    assert {(each["status"], each["lp_status"]) for each in found} == {
        ("feasible", "optimal"),
        ("infeasible", "optimal"),
        ("infeasible", "infeasible"),
    }


def limits_of(found):
    return [tuple(limit.values()) for limit in found["conflict_bounds"]]


@pytest.mark.parametrize(
    ("text", "rows", "limits"),
    [
        (
            "need: x + y >= 9; other: x - y <= 7; cap: y <= 3; bounds; x <= 5",
            ["need", "cap"],
            [("x", None, 5, False, False)],
        ),
        (
            "odd: 2 x - 2 y = 1; other: x + y <= 9; general; x y",
            ["odd"],
            [("x", None, None, True, False), ("y", None, None, True, False)],
        ),
        (
            "least: x >= 1; most: x + y <= 3; bounds; 5 <= x <= 1e9; semi-continuous; x",
            ["least", "most"],
            [("x", 5, 1e9, False, True), ("y", 0, None, False, False)],
        ),
        (
            "other: x + y <= 9; bounds; 0.2 <= y <= 0.8; general; y",
            [],
            [("y", 0.2, 0.8, True, False)],
        ),
        ("other: x + y <= 9; empty: 0 x >= 1", ["empty"], []),
        ("a: 1e-9 x >= 2e-9; b: x <= 1", ["a", "b"], []),
        ("a: x >= 1000000.5; b: x <= 1000000", ["a", "b"], []),
    ],
)
def test_a_conflict_names_its_rows_and_only_the_limits_that_take_part(tmp_path, text, rows, limits):
    found = inspected(from_text(tmp_path, f"min; x + y; st; {text}"))
    assert found["status"] == "infeasible"
    assert found["conflict"] == rows
    assert limits_of(found) == limits
    assert found["conflict_confirmed"]


def test_the_integrality_tolerance_buys_no_solution(tmp_path):
    rows = "need: x + z >= 1; a: x - 1e9 p <= 0; b: z - 1e9 q <= 0; budget: p + q <= 0.5"
    found = inspected(from_text(tmp_path, f"min; x; st; {rows}; binary; p q"))
    assert found["conflict"] == ["need", "a", "b", "budget"]


def test_an_infeasible_model_with_a_ray_is_not_unbounded(tmp_path):
    found = inspected(from_text(tmp_path, "max; z; st; odd: 2 x = 1; r: z - x >= 0; general; x"))
    assert (found["status"], found["conflict"], found["runaways"]) == ("infeasible", ["odd"], [])


def test_a_set_whose_solves_stay_open_is_not_called_minimal(tmp_path, monkeypatch):
    monkeypatch.setattr(narrowing, "has_solution", lambda *_: None)
    model = from_text(tmp_path, "min; x; st; odd: 2 x = 1; other: x <= 9; general; x")
    found = inspected(model)
    assert found["conflict"] == ["odd", "other"]
    assert found["conflict_minimal"] is False
    assert "not known to be minimal" in found["summary"]


def test_a_set_that_the_second_solver_refutes_is_withdrawn(tmp_path, monkeypatch):
    monkeypatch.setattr(narrowing, "has_solution", lambda part, _: not len(part.model.row_names))
    model = from_text(tmp_path, "min; x; st; odd: 2 x = 1; other: x <= 9; general; x")
    found = inspected(model)
    assert (found["status"], found["conflict"]) == ("undecided", [])
    assert "SCIP finds a solution" in found["warnings"][0]


def test_the_time_limit_leaves_a_hard_model_undecided():
    """A market split, on which branch and bound takes hours."""
    weights = np.random.default_rng(1).integers(0, 100, (6, 50))
    halves = weights.sum(axis=1) // 2
    found = inspected(integer_model(weights, halves, halves, [0] * 50, [1] * 50), seconds=0.3)
    assert (found["status"], found["conflict"]) == ("undecided", [])
    assert "--time-limit" in found["warnings"][0]
