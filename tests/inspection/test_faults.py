from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csc_array

from icftosp.inspection.big_m import big_ms
from icftosp.inspection.faults import fault_warnings
from tests.inspection.models import from_text, integer_model, rows_met


@pytest.fixture
def warnings(tmp_path):
    def of(rows, objective="x + y"):
        original = from_text(tmp_path, f"min; {objective}; st; {rows}")
        return fault_warnings(original, big_ms(original))

    return of


def switched_model(rng):
    """Three rows on two quantities, each switched by one or two of the three last columns."""
    big = 10**7
    switches = rng.choice([-big, 0, big, -3 * big], (3, 3), p=[0.3, 0.35, 0.3, 0.05])
    matrix = np.hstack([rng.integers(-3, 4, (3, 2)), switches])
    sides = np.maximum(switches, 0).sum(axis=1) + rng.integers(-4, 5, 3)
    signs = rng.choice([-1, 1], 3)
    row_lower = np.where(signs < 0, -sides, -np.inf)
    row_upper = np.where(signs > 0, sides, np.inf)
    lower = [rng.integers(-3, 3), -1, 0, 0, 0]
    upper = [4.5, 3, 1, 1, rng.choice([1, 2])]
    semi = np.array([rng.random() < 0.5, False, False, False, False])
    return integer_model(matrix * signs[:, None], row_lower, row_upper, lower, upper, semi)


def with_cut(original, big_m, size):
    model = original.model
    matrix = model.matrix.toarray()
    columns = list(big_m.columns)
    matrix[big_m.row, columns] = np.clip(matrix[big_m.row, columns], -size, size)
    sides = {"row_lower": model.row_lower.copy(), "row_upper": model.row_upper.copy()}
    for side, sign in zip(sides.values(), (-1, 1), strict=True):
        if np.isfinite(side[big_m.row]):
            # A switch that tightens the row takes the side along when cut further than advised.
            tightening = (sign * matrix[big_m.row, columns] > 0).sum()
            side[big_m.row] = big_m.side - sign * tightening * (big_m.least - size)
    return replace(original, model=replace(model, matrix=csc_array(matrix), **sides))


def test_the_least_big_m_keeps_every_solution_and_so_every_optimum():
    rng = np.random.default_rng(1)
    checked = 0
    for _ in range(100):
        original = switched_model(rng)
        met = rows_met(original)
        for big_m in big_ms(original):
            assert (rows_met(with_cut(original, big_m, big_m.least)) == met).all()
            if big_m.least < big_m.size:
                assert (rows_met(with_cut(original, big_m, big_m.least - 0.5)) != met).any()
                checked += 1
    assert checked > 100


@pytest.mark.parametrize(
    ("rows", "advice"),
    [
        ("link: x - 1e9 y <= 0; bounds; x <= 40", "the bounds allow is 40."),
        ("link: 1e9 y - 2 x >= 0; bounds; x <= 40", "the bounds allow is 80."),
        (
            "link: x - z + 1e7 y <= 9999995; bounds; x <= 40",
            "is 45, and the row's side then becomes 40.",
        ),
        ("link: x - 1e9 y <= 0; sum: 2 x + z = 30", "that other rows imply, allow is 15."),
        ("link: x - 1e9 y <= 0", "give column x a bound."),
        ("link: x - 1e8 y <= 0; bounds; x <= 1e8", "tighten them, or change units."),
        ("link: x + z - 1e7 y <= 0; binary; x z", "the bounds allow is 2."),
    ],
)
def test_a_big_m_is_named_with_what_to_do(warnings, rows, advice):
    (warning,) = warnings(f"{rows}; binary; y")
    assert warning.startswith("Row link has a big-M")
    assert "column y" in warning
    assert warning.endswith(advice)


@pytest.mark.parametrize(
    "rows",
    [
        "link: x - 500 y <= 0; binary; y",
        "scaled: 1e6 x - 4e7 y <= 0; binary; y",
        "budget: 3 x + 2000000 y + 3500000 z <= 4000000; binary; y z",
        "slight: x + 1e-6 z - 10 y <= 0; binary; y",
        "continuous: x - 1e7 y <= 0; bounds; y <= 1",
        "least: x + y >= 2; most: 2 x + 2 y <= 9",
        "least: x + y >= 2; most: x + y <= 2",
        "a: x + y >= 2; b: x + 1.000001 y >= 2",
    ],
)
def test_a_sound_model_gets_no_warning(warnings, rows):
    assert warnings(rows) == []


@pytest.mark.parametrize(
    ("rows", "objective", "expected"),
    [
        ("a: x + y <= 4; b: y + x <= 4", "x", "Row b duplicates row a."),
        ("a: x + 3 y = 7; b: -0.1 x - 0.3 y = -0.7", "x", "Row b duplicates row a times -0.1."),
        ("a: x + y <= 5; b: x + y <= 4", "x", "Row a duplicates row b, with a looser side."),
        ("a: x >= 1; b: 0 x <= 4", "x", "Row b is empty."),
        ("a: x >= 1; bounds; y <= 4", "x", "Column y is unused"),
        ("a: x >= 1", "x + y", "Column y is in the objective, but in no row."),
        ("a: x + 1e-11 y >= 1", "x", "1e-11 (row a, column y)"),
        ("a: 1e-5 x >= 1; b: 1e6 y >= 1", "x", "(row a, column x) to 1000000 (row b, column y)"),
        ("a: x + y >= 1", "1e-6 x + 1e6 y", "1e-06 (column x) to 1000000 (column y)"),
        ("a: x + y >= 1", "1e-8 x", "only 1e-08 (column x)"),
        ("a: x + y <= 1e12", "x", "Row a has a side of 1e+10 or more"),
        ("a: x + y >= 1; bounds; y <= 1e15", "x", "Column y has a bound of 1e+10 or more"),
    ],
)
def test_a_fault_is_named(warnings, rows, objective, expected):
    (warning,) = warnings(rows, objective)
    assert expected in warning


def test_thousands_of_like_cases_make_one_warning_each(warnings):
    cases = range(2000)
    rows = [f"link{i}: x{i} - 1e7 y <= 0; copy{i}: x + y >= 1; void{i}: 0 x <= 1" for i in cases]
    bounds = [f"x{i} <= 9; spare{i} <= 1" for i in cases]
    found = warnings("; ".join([*rows, "bounds", *bounds, "binary", "y"]))
    counts = ["2,000 rows", "1,999 rows", "2,000 rows", "2,000 columns"]
    for warning, count in zip(found, counts, strict=True):
        assert count in warning
        assert len(warning) < 400
