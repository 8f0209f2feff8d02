import gzip

import numpy as np
import pytest

from icftosp.errors import InputError
from icftosp.milp.builder import ModelBuilder
from icftosp.milp.check import violation
from icftosp.milp.mps_reader import read_any_mps, read_own_mps
from icftosp.milp.mps_writer import write_mps
from tests.support import SOLVERS, execute

# max 3x + 2y + 10, 2 <= x + y <= 4.5, x whole in [0, 3], y is 0 or in [2, 4]. By hand: x = 2, y = 2.5 gives 21.
DIALECTS = """\
* a comment
NAME <script>
OBJSENSE MAX
ROWS
 N cost
 L a|b
COLUMNS
 M 'MARKER' 'INTORG'
 =1+1 cost 3 a|b 1
 M 'MARKER' 'INTEND'
 50%_x cost 0.2D1 a|b 1
RHS
 B cost -10 a|b 4.5
RANGES
 R a|b 2.5
BOUNDS
 UP B =1+1 3
 LO B 50%_x 2
 SC B 50%_x 4
ENDATA
trailing words
"""


def every_kind_of_bound():
    """Minimised, each column sits at the bound that its cost pushes it to: -3 - 7 + 2 - 9 - 4 - 5 + 1/3."""
    model = ModelBuilder(maximize=False)
    lower, upper = [-np.inf, -np.inf, 2, 0, -4, -5, 1 / 3, 0], [np.inf, -2, 2, np.inf, -1, np.inf, 1, 1]
    cost, integer = [1, 1, 1, -1, 1, 1, 1, 0], [1, 0, 0, 1, 1, 1, 0, 0]
    x = model.columns("x", range(8), lower=lower, upper=upper, objective=cost, integer=integer)
    model.rows("r", range(3), terms=[(1, x[[0, 1, 3]])], lower=[-3.5, -7, 1], upper=[np.inf, 50, 9.5])
    return model.model()


def test_a_written_model_reads_back_to_the_last_digit(tmp_path):
    write_mps(model := every_kind_of_bound(), tmp_path / "m.mps")
    again = read_own_mps(tmp_path / "m.mps")
    for field in vars(model).keys() - {"matrix"}:
        np.testing.assert_array_equal(getattr(again, field), getattr(model, field))
    assert (again.matrix != model.matrix).nnz == 0


@pytest.mark.parametrize("solver", SOLVERS)
def test_every_solver_reads_every_bound_alike(pool, tmp_path, solver):
    write_mps(every_kind_of_bound(), mps := tmp_path / "odd 路径.lp" / "m.mps")
    assert execute(pool, solver, mps).value.objective == pytest.approx(-26 + 1 / 3)


@pytest.mark.parametrize("solver", SOLVERS)
def test_dialects_are_mended_so_that_every_solver_solves_the_same_problem(pool, tmp_path, solver):
    (source := tmp_path / "user.mps.gz").write_bytes(gzip.compress(DIALECTS.replace("\n", "\r\n").encode()))
    write_mps(model := read_any_mps(source), mps := tmp_path / "m.mps")
    outcome = execute(pool, solver, mps).value
    assert outcome.objective == pytest.approx(21)
    assert violation(model, outcome.values, 21, 1e-5) is None
    assert not any(name in mps.read_text() for name in ("<script>", "=1+1", "a|b", "50%_x"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (DIALECTS.split("RHS")[0], "truncated: there is no ENDATA"),
        (DIALECTS.split(" a|b 4.5")[0] + " a|", "line 13: .*may be truncated"),
        (gzip.compress(DIALECTS.encode())[:60], "a truncated or damaged gzip"),
        ("Dear reader,\n", "line 1: not an MPS file"),
        (bytes(range(256)), "line 1: not an MPS file"),
        ("", "empty"),
        (DIALECTS.replace("OBJSENSE MAX", "*SENSE:Maximize"), "only a comment says to maximise"),
        (DIALECTS.replace("cost 3", "cost 1e25"), "column number 1 has an infinite cost"),
        (DIALECTS.replace("ENDATA", " LO B =1+1 5\nENDATA"), "column number 1 has a lower bound above"),
        (DIALECTS.replace("4.5", "4.x"), "line 13: '4.x' is not a number"),
        (DIALECTS.replace("cost 3 a|b", "cost 3 ab"), "line 9: unknown row 'ab'"),
        (DIALECTS.replace("cost 3 a|b", "cost 3 cost"), "line 9: a second value for row 'cost'"),
        (DIALECTS.replace("UP B =1+1", "UP B z"), "line 17: unknown column 'z'"),
        (DIALECTS.replace("LO B", "LO C"), "line 18: a second BOUNDS set"),
        (DIALECTS.replace("=1+1 3", "=1+1 -3"), "column '=1.1' has a negative upper bound"),
        (DIALECTS.replace("ENDATA", "QUADOBJ\nENDATA"), "line 20: the QUADOBJ section is not supported"),
        (DIALECTS.replace("ENDATA", " UP B =1+1 2\nENDATA"), "solvers may read this differently"),
        (DIALECTS.replace("50%_x 4", "50%_x 1e30"), "a semi-continuous column needs finite bounds"),
    ],
    ids=lambda value: value if len(value) < 60 and isinstance(value, str) else "",
)
def test_what_cannot_be_read_for_sure_is_refused(tmp_path, content, message):
    (path := tmp_path / "bad.mps").write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(InputError, match=f"bad.mps: {message}"):
        read_any_mps(path)


@pytest.mark.parametrize(
    ("values", "objective", "fault"),
    [
        ({"x_0": 1, "x_1": 0.5}, 4, None),
        ({"x_0": 1.000001, "x_1": 0.5}, 4, None),
        ({"x_0": 0.9999}, 3, "x_0 = 0.9999 is not whole"),
        ({"x_0": 1, "x_1": -0.001}, 3, "x_1 = -0.001 is out of bounds"),
        ({"x_0": 1, "x_1": 0.501}, 4.002, "row sum is 1.501, past its side 1.5"),
        ({"x_0": 1}, 3.001, "the solution is worth 3, not the claimed 3.001"),
        ({"x_1": float("nan")}, 0, "x_1 = nan is no number"),
        ({"y": 1}, 0, "the model has no column y"),
    ],
)
def test_a_solution_is_checked_against_the_model(values, objective, fault):
    model = ModelBuilder(maximize=True)
    x = model.columns("x", range(2), upper=1, integer=[True, False], objective=[3, 2])
    model.rows("sum", terms=[(1, x)], upper=1.5)
    assert violation(model.model(), values, objective, 1e-5) == fault
