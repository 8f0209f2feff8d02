import pytest

from tests.inspection.models import from_text, inspected


def runaways(found):
    return {runaway["column"]: runaway["direction"] for runaway in found["runaways"]}


@pytest.mark.parametrize(
    "objective", ["x + z", "1e-14 x + 1e-14 z", "1e18 x + 1e18 z", "1e-9 x + 1e9 z"]
)
@pytest.mark.parametrize("kinds", ["", "; general; x y"])
def test_only_the_columns_that_must_run_away_are_named(tmp_path, objective, kinds):
    rows = "a: x + y <= 4; b: z <= 3; c: idle + x >= 0; bounds; y free"
    found = inspected(from_text(tmp_path, f"max; {objective}; st; {rows}{kinds}"))
    assert found["status"] == "unbounded"
    assert runaways(found) == {"x": "up", "y": "down"}
    assert found["lp_bound"] is None
    assert "columns x and y run away" in found["warnings"][0]


def test_a_column_that_follows_slowly_runs_away_too(tmp_path):
    found = inspected(from_text(tmp_path, "max; x; st; a: x - 1e11 y <= 0"))
    assert runaways(found) == {"x": "up", "y": "up"}


@pytest.mark.parametrize("unit", [1e-14, 1, 1e15])
def test_the_lp_bound_holds_in_any_unit(tmp_path, unit):
    objective = f"{3 * unit} x + {2 * unit} y + {unit}"
    rows = "a: 2 x + 2 y <= 9; b: x <= 3; general; x y"
    found = inspected(from_text(tmp_path, f"max; {objective}; st; {rows}"))
    assert found["status"] == "feasible"
    assert found["lp_bound"] == pytest.approx((3 * 3 + 2 * 1.5 + 1) * unit, abs=0, rel=1e-9)


def test_the_lp_lets_a_semi_continuous_column_be_zero(tmp_path):
    text = "min; x; st; a: x + y >= 1; bounds; 5 <= x <= 9; semi-continuous; x"
    assert inspected(from_text(tmp_path, text))["lp_bound"] == 0
