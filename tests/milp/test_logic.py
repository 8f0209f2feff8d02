"""Special ordered sets and indicators in files: as their writers spell them, and when wrong."""

import numpy as np
import pytest

from icftosp.milp.implied_bounds import implied_bounds
from icftosp.milp.model_file import ModelFileError, read_model_file
from icftosp.milp.mps_writer import write_mps
from icftosp.milp.read_back import read_back
from icftosp.milp.reformulation import NoBigMError, reformulated
from icftosp.milp.rewrite import rewritten
from icftosp.milp.shuffle import shuffled
from icftosp.milp.stored_model import model_text
from tests.milp.test_dialects import WRITTEN

MPS = """NAME m
ROWS
 N cost
 L cap
 G need
COLUMNS
    x cost -1 cap 1
    y cost -1 need 1
    S1 cost -1
    b cost 1
RHS
    rhs cap 3 need 1
BOUNDS
 BV bound b
{}
ENDATA
"""
LP = "Minimize\n cost: x + y + z\nSubject To\n{}\nBinaries\n b\n{}\nEnd\n"


@pytest.fixture
def read(tmp_path):
    def read_text(text):
        path = tmp_path / ("m.mps" if text.startswith("NAME") else "m.lp")
        path.write_text(text)
        return read_model_file(path)

    return read_text


def sets_of(model):
    sets = model.sets
    names = model.column_names[sets.columns]
    return sorted(
        (int(kind), b" ".join(names[sets.owners == owner]).decode())
        for owner, kind in enumerate(sets.kinds)
    )


def sides_of(model):
    """Each side of an indicator as its switch, its value, and `terms <= side`."""
    found = []
    indicators = model.indicators
    for sign, sides in ((1, indicators.upper), (-1, -indicators.lower)):
        for at in np.flatnonzero(np.isfinite(sides)):
            row = model.matrix[[indicators.rows[at]]].tocoo()
            terms = sorted(zip(model.column_names[row.col], sign * row.data, strict=True))
            switch = model.column_names[indicators.switches[at]]
            found.append((switch, indicators.values[at], terms, sides[at]))
    return sorted(found)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("writer", ["gurobi", "cplex", "scip", "xpress"])
def test_each_solver_s_own_file_gives_the_same_sets_and_indicators(writer, suffix):
    model = read_model_file(WRITTEN / f"{writer}_logic.{suffix}").model
    assert sets_of(model) == [(1, "p q only"), (2, "t r q")]
    assert sides_of(model) == [
        (b"b", 0, [(b"q", -1), (b"r", 1)], 1),
        (b"b", 0, [(b"q", 1), (b"r", -1)], -1),
        (b"b", 0, [(b"r", 1)], 4),
        (b"b", 1, [(b"p", 1), (b"q", 1)], 3),
    ]
    assert np.isfinite(model.row_upper).sum() == 1


@pytest.mark.parametrize(
    "section",
    [
        "SOS\n S2\n   y 1.\n   S1 2.\n   x 3.",  # CBC
        "SOS\n S2 SOS A 1.0\n    SOS x 9\n    SOS y 5\n    SOS S1 7",  # lp_solve
        "SETS\n S2 S1\n    S1 y 1 S1 2\n    S1 x 3",
        "SOS\n S2 A 10\n    y\n    S1\n    x",
        "SOS\n s2 A\n    x:3\n    y:-1\n    S1:2",
    ],
)
def test_other_spellings_of_a_set_in_mps(read, section):
    assert sets_of(read(MPS.format(section)).model) == [(2, "y S1 x")]


def test_markers_make_a_set_of_the_columns_between_them(read):
    text = MPS.format("").replace("    y cost", " S2 A 'MARKER' 'SOSORG'\n    y cost")
    with pytest.raises(ModelFileError, match="'SOSORG' has no 'SOSEND'"):
        read(text)
    text = text.replace("RHS\n", "    A 'MARKER' 'SOSEND'\nRHS\n")
    assert sets_of(read(text).model) == [(2, "y S1 b")]


@pytest.mark.parametrize(
    "section",
    [
        "SOS\nS2:: \n y: 1\n z: 2\n x: 3",  # PuLP
        "SOS\n\ns: S2::\n  y:1\n  z:2\n  x:3\n",  # Pyomo
        "SOS\nset0:S2:: x:3 y:1 z:2",  # CBC
    ],
)
def test_other_spellings_of_a_set_in_lp(read, section):
    assert sets_of(read(LP.format(" x + y >= 1", section)).model) == [(2, "y z x")]


def test_an_indicator_may_be_ranged_and_need_have_no_name_and_no_spaces(read):
    both = [(b"b", 0, [(b"y", -1)], -1), (b"b", 0, [(b"y", 1)], 3)]
    assert sides_of(read(LP.format(" x>=1\n b=0->1<=y<=3", "")).model) == both
    ranged = MPS.format("RANGES\n    range need 2\nINDICATORS\n IF need b 0")
    assert sides_of(read(ranged).model) == both


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (MPS.format("SOS\n    x 1"), "line 16: expected S1 or S2"),
        (MPS.format("SOS\n S1 A\n    w 1"), "line 17: unknown column 'w'"),
        (MPS.format("SOS\n S1 A\n    x one"), "line 17: 'one' is not a number"),
        (MPS.format("SOS\n S1 A\n    B x 1"), "line 17: .*name of the open set"),
        (MPS.format("SOS\n S3 A\n    x 1"), "line 16: set 'A' is of type 3"),
        (MPS.format("SOS\n S1 A\n    x 1\n    x 2"), "line 16: set 'A' has column 'x' twice"),
        (MPS.format("SOS\n S2 A\n    x 1\n    y 1"), "line 16: .*'x' and 'y' one weight"),
        (MPS.format("SOS\n S2 A\n    x 1\n    y"), "line 16: .*weights for only some"),
        (MPS.format("INDICATORS\n IF cost b 1"), "line 16: 'cost' is no E, L or G row"),
        (MPS.format("INDICATORS\n IF cap w 1"), "line 16: unknown column 'w'"),
        (MPS.format("INDICATORS\n IF cap x 1"), "line 16: .*'x', which is not binary"),
        (MPS.format("INDICATORS\n IF cap b 2"), "line 16: .*only 0 or 1"),
        (MPS.format("INDICATORS\n IF cap b 1\n IF cap b 0"), "line 17: .*second indicator"),
        (MPS.format("INDICATORS\n FF cap b 1"), "line 16: .*only CPLEX"),
        (LP.format(" i: b = 1 <-> x >= 1", ""), "line 4: .*only CPLEX"),
        (LP.format(" i: b = 1 <- x >= 1", ""), "line 4: .*only CPLEX"),
        (LP.format(" i: y = 1 -> x >= 1", ""), "line 4: row 'i' .*'y', which is not binary"),
        (LP.format(" i: 2 b = 1 -> x >= 1", ""), "line 4: expected an indicator"),
        (LP.format(" i: y + b = 1 -> x >= 1", ""), "line 4: expected an indicator"),
        (LP.format(" i: b = 1 -> b = 0 -> x >= 1", ""), "line 4: .*second indicator"),
        (LP.format(" s: x + 3 = S1", ""), "line 4: expected = S1 or = S2"),
        (LP.format(" x >= 1", "SOS\n x:1"), "line 8: expected a set"),
        (LP.format(" x >= 1", "SOS\n s: S1::\n x:1 y"), "line 9: expected a member .*'y'"),
        (LP.format(" x >= 1", "SOS\n\n s: S2:: x:1 y:1"), "line 9: set 's' gives"),
    ],
)
def test_a_wrong_one_is_refused_with_its_line(read, text, error):
    with pytest.raises(ModelFileError, match=rf"m\.(mps|lp): {error}"):
        read(text)


def test_the_stored_model_the_copy_and_its_shuffle_keep_them(tmp_path):
    original = read_model_file(WRITTEN / "gurobi_logic.lp")
    (tmp_path / "m.model").write_bytes(model_text(original))
    stored = read_model_file(tmp_path / "m.model").model
    assert sets_of(stored) == sets_of(original.model)
    assert sides_of(stored) == sides_of(original.model)

    copy = rewritten(original)
    assert sets_of(copy) == [(1, "c_1 c_2 c_6"), (2, "c_4 c_3 c_2")]
    write_mps(shuffled(copy, 1), tmp_path / "m.mps")
    again = read_back(tmp_path / "m.mps")
    assert again.column_names.tolist() != copy.column_names.tolist()
    assert sets_of(again) == sets_of(copy)
    assert sides_of(again) == sides_of(copy)


def test_bounds_pass_along_a_chain_of_rows_but_not_through_an_indicator(read):
    chain = "".join(f" w{n + 1} - w{n} <= 1\n" for n in range(30))
    original = read(LP.format(f" 3 w0 <= 1\n{chain} x - w30 <= 0\n b = 1 -> y <= 2", ""))
    _, upper = implied_bounds(original.model)
    assert 30 + 1 / 3 <= upper[0] < 31
    assert upper[1] == np.inf


@pytest.mark.parametrize(
    ("rows", "rest", "cause"),
    [
        (" b = 1 -> x - y <= 2", "", "column 'x' has no upper bound"),
        (" x <= 4\n b = 1 -> x - y <= 2", "Bounds\n y free", "column 'y' has no lower bound"),
        (" x <= 4", "SOS\n S1:: x:1 z:2", "column 'z' has no upper bound"),
        (" x <= 4", "SOS\n S1:: x:1 z:2\nBounds\n z <= 1e12", r"bound 1e\+12 of column 'z'"),
    ],
)
def test_a_reformulation_that_the_bounds_do_not_allow_names_the_column(read, rows, rest, cause):
    with pytest.raises(NoBigMError, match=cause):
        reformulated(read(LP.format(rows, rest)), ("sos", "indicator"))
