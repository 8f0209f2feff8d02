import pytest

from icftosp.campaign.solu_file import read_solu
from icftosp.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(line):
        path = tmp_path / "known.solu"
        path.write_text(f"# answers\n{line}\n")
        return read_solu(path)

    return read


@pytest.mark.parametrize(
    ("line", "status", "objective"),
    [
        ("=opt=  m  -3.5e1", "optimal", -35),
        ("=best= m 7", "feasible", 7),
        ("=inf= m", "infeasible", None),
        ("=inf= m 1e+20", "infeasible", None),
        ("=opt= m infeasible", "infeasible", None),
        ("=OPT= m Infeasible", "infeasible", None),
        ("=unbd= m", "unbounded", None),
        ("=opt= m unbounded", "unbounded", None),
    ],
)
def test_each_spelling_of_an_answer(read, line, status, objective):
    answer = read(line)["m"]
    assert (answer.status, answer.objective) == (status, objective)


@pytest.mark.parametrize("line", ["=unkn= m", "=opt= m unknown", "=best= m 1e+20", "=feas= m"])
def test_a_line_that_knows_no_answer_gives_none(read, line):
    assert read(line) == {}


@pytest.mark.parametrize(
    "line", ["=opt= m", "=opt= m nan", "=opt= m inf", "=opt= m 1e20", "=what= m 3", "m 3", "=inf="]
)
def test_any_other_line_is_refused(read, line):
    with pytest.raises(InputError, match=r"known\.solu: line 2: "):
        read(line)
