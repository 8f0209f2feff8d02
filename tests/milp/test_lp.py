from math import inf
from random import Random

import numpy as np
import pytest

from icftosp.errors import InputError
from icftosp.milp import words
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
        path = tmp_path / "m.lp"
        path.write_text(text)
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


def test_an_unused_column_may_be_declared_on_a_line_of_its_own(read):
    model = read(LP.replace("Generals\n", "Generals\n spare\n")).model
    assert (model.column_names[-1], model.integer[-1]) == (b"spare", True)


def test_a_file_of_many_chunks_keeps_its_model_and_its_lines(read, monkeypatch):
    whole = read(LP).model
    monkeypatch.setattr("icftosp.milp.lp_tokens._CHUNK_BYTES", 3)
    chunked = read(LP).model
    assert list(chunked.column_names) == list(whole.column_names)
    assert list(chunked.objective) == list(whole.objective)
    assert (chunked.matrix != whole.matrix).nnz == 0
    with pytest.raises(InputError, match="line 12: expected a number, found 'x'"):
        read(LP.replace("end = 1", "end = x"))


@pytest.mark.parametrize("mixer", [words._MIXER, np.uint64(1)], ids=["spread", "colliding"])
def test_words_are_split_as_python_splits_them(monkeypatch, mixer):
    monkeypatch.setattr(words, "_MIXER", mixer)
    rng = Random(1)
    parts = [b"aaaaaaaa", b"bbbbbbbb", b"a", b"\0", b"\xff", b"c" * 70, b" ", b"\t", b"\r\n"]
    for size in (0, 1, 5, 5000):
        text = b"".join(rng.choices(parts, k=size))
        split = words.split_words(text)
        samples = split.samples.split()
        assert [samples[at] for at in split.sample_of] == text.split()
        lines = text.split(b"\n")
        assert list(split.lines) == [at for at, line in enumerate(lines) for _ in line.split()]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("End\n", "", "truncated: there is no End"),
        (LP, "", "empty"),
        (LP, "max: 3x + 2y;\nx + y <= 4;\n", "line 1: expected Minimize or Maximize"),
        ("+ 10", "+ [ x ^ 2 ] / 2", "line 3: .*quadratic terms are not supported"),
        ("=< 1", "=< 1 x", "line 6: expected the row to end with its right-hand side, found 'x'"),
        ("=< 1", "= 1 -> x >= 2", "line 6: expected an indicator"),
        ("=< 1", "=< 1.2.3", "line 6: expected a number"),
        ("x + bin", "x bin", "line 5: expected <=, >= or =, found 'bin'"),
        ("Generals\n bin", "Generals\nbin", "line 15: 'bin' could be a section or a column"),
        ("Generals", "PWLObj", "line 14: the PWLObj section is not supported"),
        ("Binary end", "Binarys\n x", "line 16: 'Binarys' is no column and no section"),
        ("x + bin", "x +", "line 5: expected a number or a column, found '<='"),
        ("- 4", "+ inf", "line 6: 'inf' could be a number or a column"),
        ("3 >= inflow", "3 >= -inflow", "line 11: expected a column, found '-inflow'"),
        ("Generals", "Partial Integers", "line 14: the Partial Integers section is not supported"),
        ("1]\nEnd", "1] > 2\nEnd", "column 'y.a-b,1.' has both a lower bound and a semi-cont"),
        ("3 >= inflow", "inflow <= -3", "column 'inflow' has a lower bound above its upper"),
    ],
    ids=lambda text: text[:20],
)
def test_what_cannot_be_read_for_sure_is_refused(read, old, new, message):
    with pytest.raises(InputError, match=f"m.lp: {message}"):
        read(LP.replace(old, new))
