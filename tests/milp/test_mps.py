import bz2
import gzip
import lzma

import numpy as np
import pytest

from icftosp.errors import InputError
from icftosp.milp.builder import ModelBuilder
from icftosp.milp.decimals import padded_texts
from icftosp.milp.model_file import read_model_file
from icftosp.milp.mps_writer import write_mps
from icftosp.milp.read_back import read_back
from icftosp.milp.rewrite import rewritten
from tests.support import SOLVERS, execute

# max 3x + 2y + 10, 2 <= x + y <= 4.5, x whole in [0, 3], y is 0 or in [2, 4].
# The optimum is 21, at x = 2 and y = 2.5.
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
    """Each column sits at the bound that its cost pushes it to: -3 - 7 + 2 - 9 - 4 - 5 + 1/3."""
    model = ModelBuilder(maximize=False)
    lower = [-np.inf, -np.inf, 2, 0, -4, -5, 1 / 3, 0]
    upper = [np.inf, -2, 2, np.inf, -1, np.inf, 1, 1]
    cost = [1, 1, 1, -1, 1, 1, 1, 0]
    integer = [1, 0, 0, 1, 1, 1, 0, 0]
    x = model.columns("x", range(8), lower=lower, upper=upper, objective=cost, integer=integer)
    model.rows(
        "r", range(3), terms=[(1, x[[0, 1, 3]])], lower=[-3.5, -7, 1], upper=[np.inf, 50, 9.5]
    )
    return model.model()


def test_a_written_model_reads_back_to_the_last_digit(tmp_path):
    model = every_kind_of_bound()
    write_mps(model, tmp_path / "m.mps")
    again = read_back(tmp_path / "m.mps")
    for field in vars(model).keys() - {"matrix"}:
        np.testing.assert_array_equal(getattr(again, field), getattr(model, field))
    assert (again.matrix != model.matrix).nnz == 0


def test_numbers_are_written_as_repr_writes_them():
    """Runs are keyed by the written bytes."""
    rng = np.random.default_rng(1)
    digits = rng.integers(-(10**17), 10**17, 20_000) // 10 ** rng.integers(0, 17, 20_000)
    decimals = digits / 10.0 ** rng.integers(0, 14, 20_000)
    edges = np.array([0.0, 1e-4, 1e7, 1e16, 9999999.99999999, 100, 1e300])
    values = np.concatenate([decimals, edges, -edges, np.nextafter(edges, 0)])
    written = [text.replace(b"\0", b"").decode() for text in padded_texts(values)]
    assert written == [repr(value + 0.0).removesuffix(".0") for value in values.tolist()]


@pytest.mark.parametrize("solver", SOLVERS)
def test_every_solver_reads_every_bound_alike(pool, tmp_path, solver):
    mps = tmp_path / "odd 路径.lp" / "m.mps"
    write_mps(every_kind_of_bound(), mps)
    assert execute(pool, solver, mps).value.objective == pytest.approx(-26 + 1 / 3)


@pytest.mark.parametrize("solver", SOLVERS)
def test_dialects_are_mended_so_that_every_solver_solves_the_same_problem(pool, tmp_path, solver):
    source = tmp_path / "user.mps.gz"
    source.write_bytes(gzip.compress(DIALECTS.replace("\n", "\r\n").encode()))
    mps = tmp_path / "m.mps"
    write_mps(rewritten(read_model_file(source)), mps)
    assert execute(pool, solver, mps).value.objective == pytest.approx(21)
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
        (bz2.compress(DIALECTS.encode())[:60], "a truncated or damaged bzip2"),
        (
            DIALECTS.replace("cost 3 a|b 1", "cost 3 a|b 1e16"),
            "column '=1.1' has the coefficient 1e.16 in row 'a.b'",
        ),
        (DIALECTS.replace("4.5", "4_5"), "line 13: '4_5' is not a number"),
        (DIALECTS.replace("4.5", "nan"), "line 13: 'nan' is not a number"),
        (DIALECTS.replace("ROWS", "OBJNAME gain\nROWS"), "OBJNAME names 'gain'"),
        (DIALECTS.replace("cost 3", "cost 1e25"), "column '=1.1' has an infinite cost"),
        (
            DIALECTS.replace("ENDATA", " LO B =1+1 5\nENDATA"),
            "column '=1.1' has a lower bound above",
        ),
        (DIALECTS.replace("4.5", "4.x"), "line 13: '4.x' is not a number"),
        (DIALECTS.replace("cost 3 a|b", "cost 3 ab"), "line 9: unknown row 'ab'"),
        (DIALECTS.replace("cost 3 a|b", "cost 3 cost"), "line 9: a second value for row 'cost'"),
        (DIALECTS.replace("LO B 50%_x", "LO B 50%_X"), "line 18: unknown column '50%_X'"),
        (DIALECTS.replace("LO B", "LO C"), "line 18: a second BOUNDS set"),
        (DIALECTS.replace("=1+1 3", "=1+1 -3"), "column '=1.1' has a negative upper bound"),
        (
            DIALECTS.replace("ENDATA", "QUADOBJ\nENDATA"),
            "line 20: the QUADOBJ section is not supported",
        ),
        (
            DIALECTS.replace("ENDATA", " UP B =1+1 2\nENDATA"),
            "line 20: a second upper bound for column '=1.1'",
        ),
    ],
    ids=lambda value: value if len(value) < 60 and isinstance(value, str) else "",
)
def test_what_cannot_be_read_for_sure_is_refused(tmp_path, content, message):
    path = tmp_path / "bad.mps"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(InputError, match=f"bad.mps: {message}"):
        read_model_file(path)


@pytest.mark.parametrize(
    "text",
    [
        DIALECTS.replace("OBJSENSE MAX", "*SENSE:Maximize"),
        DIALECTS.replace("ROWS\n", "OBJNAME\n cost\nROWS\n N other\n"),
        DIALECTS.replace("a|b", "$row")
        .replace("=1+1", "$x")
        .replace("L $row", "L $row $ a remark"),
        DIALECTS.replace("50%_x 2", "50%_x 2 $at least\n $ a whole line").replace(
            "a|b 2.5", "a|b -2.5 $ width"
        ),
        DIALECTS.replace("\n", "\r"),
        DIALECTS.encode("utf-16"),
        lzma.compress(DIALECTS.encode()),
    ],
    ids=["PuLP's sense", "OBJNAME", "names with $", "comments with $", "CR", "UTF-16", "xz"],
)
def test_other_spellings_give_the_same_model(tmp_path, text):
    (tmp_path / "a.mps").write_text(DIALECTS)
    (tmp_path / "b.mps").write_bytes(text if isinstance(text, bytes) else text.encode())
    for name in "ab":
        write_mps(rewritten(read_model_file(tmp_path / f"{name}.mps")), tmp_path / name)
    assert (tmp_path / "a").read_text() == (tmp_path / "b").read_text()


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("lower", "upper", "nearest"), [(2, 1e30, 2), (2, 1e12, 2), (-1e30, -3, -3), (-8, -3, -3)]
)
def test_a_semi_continuous_column_cannot_creep_off_zero(
    pool, tmp_path, solver, lower, upper, nearest
):
    """The least |x| with |x| >= 0.5 is the near end of the range, however wide that is."""
    sign = np.sign(nearest)
    bounds = f"BOUNDS\n LO b x {lower}\n SC b x {upper}\nENDATA"
    source = tmp_path / "user.mps"
    source.write_text(f"ROWS\n N c\n G r\nCOLUMNS\n x c {sign} r {sign}\nRHS\n b r 0.5\n{bounds}")
    mps = tmp_path / "m.mps"
    write_mps(rewritten(read_model_file(source)), mps)
    assert execute(pool, solver, mps).value.values["c_1"] == pytest.approx(nearest)


def test_a_binary_bound_with_a_value_and_no_set_name(tmp_path):
    path = tmp_path / "m.mps"
    path.write_text("ROWS\n N c\nCOLUMNS\n x c -1\nBOUNDS\n BV x 1\nENDATA\n")
    model = read_model_file(path).model
    assert (list(model.integer), list(model.upper)) == ([True], [1])
