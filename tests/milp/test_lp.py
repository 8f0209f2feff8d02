from math import inf

import pytest

from icftosp.errors import InputError
from icftosp.milp.model_file import read_model_file

LP = r"""\ a comment
MAXIMISE gain: 3x + 2 y[a-b,1] - -1.5e1 inflow + x
  + 10 \ the constant
Subject To
 -2 <= x + bin <= 5
 c.2 : x - 4 + 0 end =< 1
 empty: >= -3
Bounds
 -inf <= x <= 4
 bin free
 3 >= inflow
 end = 1
 1 <= y[a-b,1] <= 9
Generals
 bin
Binary end
Semi-Continuous
 y[a-b,1]
End
"""


@pytest.fixture
def read(tmp_path):
    def read(text):
        (path := tmp_path / "m.lp").write_text(text)
        return read_model_file(path)

    return read


def test_a_file_that_uses_every_liberty(read):
    original = read(LP)
    model = original.model
    assert (model.maximize, original.constant) == (True, 10)
    assert list(model.column_names) == [b"x", b"y[a-b,1]", b"inflow", b"bin", b"end"]
    assert list(model.objective) == [4, 2, 15, 0, 0]
    assert (list(model.lower), list(model.upper)) == ([-inf, 1, 0, -inf, 1], [4, 9, 3, inf, 1])
    assert (list(model.integer), list(original.semi)) == ([0, 0, 0, 1, 1], [0, 1, 0, 0, 0])
    assert list(model.row_names) == [b"R1", b"c.2", b"empty"]
    assert (list(model.row_lower), list(model.row_upper)) == ([-2, -inf, -3], [5, 5, inf])
    assert model.matrix.toarray().tolist() == [[1, 0, 0, 1, 0], [1, 0, 0, 0, 0], [0] * 5]


def test_a_heading_stays_one_though_a_column_has_its_name(read):
    model = read("max\n gen + u + n\nst\n gen + u + n <= 9\nbin\n u\ngen\n n\nend\n").model
    assert (list(model.integer), list(model.upper)) == ([0, 1, 1], [inf, 1, inf])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("End\n", "", "truncated: there is no End"),
        (LP, "", "empty"),
        (LP, "max: 3x + 2y;\nx + y <= 4;\n", "line 1: expected Minimize or Maximize"),
        ("+ 10", "+ [ x ^ 2 ] / 2", "line 3: .*quadratic terms and indicators are not supported"),
        ("=< 1", "=< 1 x", "line 6: expected the row to end with its right-hand side, found 'x'"),
        ("=< 1", "= 1 -> x >= 2", "line 6: .*indicators"),
        ("=< 1", "=< 1.2.3", "line 6: expected a number"),
        ("x + bin", "x bin", "line 5: expected <=, >= or =, found 'bin'"),
        ("Generals\n bin", "Generals\nbin", "line 15: 'bin' could be a section or a column"),
        ("Generals", "SOS", "line 14: the SOS section is not supported"),
        ("Binary end", "Binarys\n x", "line 16: 'Binarys' is no column and no section"),
        ("3 >= inflow", "inflow <= -3", "column 'inflow' has a lower bound above its upper"),
    ],
    ids=lambda text: text[:20],
)
def test_what_cannot_be_read_for_sure_is_refused(read, old, new, message):
    with pytest.raises(InputError, match=f"m.lp: {message}"):
        read(LP.replace(old, new))
