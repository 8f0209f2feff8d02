"""A user's formulations, as folders or as functions, through whole campaigns."""

import csv
import itertools
import random
from pathlib import Path

import pytest

import icftosp
from tests.support import flat

ITEMS = range(6)
NAMES = ["a", "b", "c"]
PLAIN = ("solver=highs", "strategy=default", "limits.time=30")
FUNCTIONS = """\
from pyscipopt import Model

def whole(side):
    model = Model()
    model.addCons(2 * model.addVar("=x y", "I", obj=3) <= side)
    model.setMaximize()
    return model

def tight(side):
    model = Model()
    model.addCons(model.addVar("=x y", "I", obj=3) <= side // 2)
    model.setMaximize()
    return model

def brittle(side):
    share = 1 / (side - 5)
    return whole(side)
"""


def sack(name):
    draw = random.Random(name)
    return [draw.randint(5, 30) for _ in ITEMS], [draw.randint(3, 9) for _ in ITEMS]


def best(name, most_items):
    values, weights = sack(name)
    picks = [pick for size in range(most_items + 1) for pick in itertools.combinations(ITEMS, size)]
    fitting = [pick for pick in picks if sum(weights[item] for item in pick) <= 25]
    return max(sum(values[item] for item in pick) for pick in fitting)


def write_folder(folder, names=NAMES, *, factor=1, most_items=2):
    Path(folder).mkdir(exist_ok=True)
    for name in names:
        values, weights = sack(name)

        def terms(numbers):
            return " + ".join(f"{number} take{item}" for item, number in enumerate(numbers))

        rows = [f"room: {terms(factor * weight for weight in weights)} <= {factor * 25}"]
        rows.append(f"few: {terms(1 for _ in ITEMS)} <= {most_items}")
        binaries = " ".join(f"take{item}" for item in ITEMS)
        text = ["Maximize", terms(values), "Subject To", *rows, "Binaries", binaries, "End"]
        Path(folder, f"{name}.lp").write_text("\n".join(text))
    return f"+instances.formulations.{folder}={folder}"


def run_folders(cli, *words, out="out"):
    return cli("run", *PLAIN, "instances=files", *words, f"out={out}")


def test_folders_pair_by_stem_and_name_the_file_with_no_partner(cli):
    folders = write_folder("plain", [*NAMES, "lonely"]), write_folder("doubled", factor=2)
    call = run_folders(cli, *folders, "permutations=[0,1]", "strict=true")
    assert call.code == 0, call.err
    runs = icftosp.load_results("out")
    assert len(runs) == 3 * 2 * 2
    assert set(runs["formulation"]) == {"plain", "doubled"}
    assert (runs["objective"] == runs["instance"].map(lambda name: best(name, 2))).all()
    assert "plain/lonely.lp left out no partner in doubled" in flat(call.out)
    assert "LP bound LP gap Time (s)" in flat(call.out)
    assert "The formulations are proved to agree on 3 of 3 instances." in flat(call.out)
    assert "Best schedule" not in Path("out/report.html").read_text()


def test_formulations_with_no_proofs_are_not_said_to_agree(cli):
    call = run_folders(
        cli, write_folder("plain"), write_folder("doubled", factor=2), "limits.time=1e-9"
    )
    assert "agree on 0 of 3 instances. On the rest not all of them have a proof" in flat(call.out)


def test_a_missing_row_is_told_first_and_blames_no_solver(cli):
    folders = [write_folder("plain"), write_folder("doubled", factor=2)]
    assert run_folders(cli, *folders, out="base").code == 0
    call = run_folders(cli, *folders, write_folder("loose", most_items=6), "strict=true")
    assert call.code == 1
    runs = icftosp.load_results("out")
    assert set(runs["status"]) == {"optimal"}
    assert runs["fault"].isna().all()
    report = Path("out/report.md").read_text()
    opening = report.partition("## Verdict")[2].strip().splitlines()[0]
    assert "The models disagree on 3 of 3 instances (a, b and c)" in opening
    assert "loose stands alone on 3. No winner is named." in opening
    assert f"| {best('a', 6) - best('a', 2)} (" in report
    assert "Use " not in report


def test_the_gate_fails_a_formulation_that_has_lost_a_row(cli):
    plain = write_folder("plain")
    run_folders(cli, plain, write_folder("other", factor=2), out="base")
    assert cli("compare", "base", "base", "--measure", "none").code == 0
    run_folders(cli, plain, write_folder("other", most_items=6), out="new")
    call = cli("compare", "base", "new", "--measure", "none")
    assert call.code == 1
    assert "disagree" in call.out
    unchanged = cli("compare", "new", "new", "--measure", "none")
    assert unchanged.code == 1
    assert "renew the baseline" not in unchanged.out


def test_folders_with_no_file_in_common_are_refused(cli):
    call = run_folders(cli, write_folder("one", ["a"]), write_folder("two", ["b"]))
    assert call.code == 2
    assert "there are a in one and b in two" in flat(call.err)


@pytest.fixture
def run_functions(cli):
    Path("my models.py").write_text(FUNCTIONS)

    def run(*names):
        build = ",".join(f"my models.py:{name}" for name in names)
        words = [f"instances.build=[{build}]", "+instances.args.side=[5,8]"]
        return cli("run", *PLAIN, "instances=python", *words, "out=out")

    return run


def test_an_exception_shows_the_users_line_and_the_rest_goes_on(run_functions):
    call = run_functions("whole", "brittle")
    assert call.code == 0
    assert "my models.py, line 16 (`share = 1 / (side - 5)`): ZeroDivisionError" in call.err
    runs = icftosp.load_results("out")
    assert len(runs) == 3
    assert (runs["build_time"] > 0).all()


def test_editing_a_function_makes_only_its_runs_stale(run_functions):
    run_functions("whole", "tight")
    Path("my models.py").write_text(FUNCTIONS.replace("side // 2", "side // 2 + 0.5"))
    call = run_functions("whole", "tight")
    assert "2 of 4 runs were already done" in call.err
    runs = icftosp.load_results("out")
    assert sorted(runs.loc[runs["formulation"] == "tight", "lp_bound"]) == [7.5, 13.5]
    assert "Left out as stale: 2 runs" in Path("out/report.md").read_text()


def test_a_solution_comes_back_under_its_own_names(run_functions, cli):
    run_functions("whole")
    record = icftosp.load_results("out").set_index("instance")["record"]["side=8"]
    assert icftosp.load_solution("out", record).to_dict() == {"=x y": 4}
    assert cli("show", "out", record[:10], "--solution", "x.csv").code == 0
    rows = list(csv.reader(Path("x.csv").read_text().splitlines()))
    assert rows == [["name", "value"], ["'=x y", "4.0"]]


def test_a_notebook_hands_over_its_functions(cli):
    cell = {"__name__": "__main__"}
    exec(compile(FUNCTIONS, "<cell 1>", "exec"), cell)
    runs = icftosp.run(cell["whole"], cell["tight"], "+instances.args.side=7", *PLAIN, "out=out")
    assert runs.set_index("formulation")["lp_bound"].to_dict() == {"whole": 10.5, "tight": 9}
    assert set(runs["objective"]) == {9}


def test_an_exception_in_a_notebook_shows_the_line_of_its_cell(cli):
    Path("cell.py").write_text(FUNCTIONS)
    cell = {"__name__": "__main__"}
    exec(compile(FUNCTIONS, "cell.py", "exec"), cell)
    with pytest.raises(icftosp.InputError, match=r"cell.py, line 16 \(`share = 1 / "):
        icftosp.run(cell["brittle"], "+instances.args.side=5", *PLAIN, "out=out")


def test_an_infeasible_model_points_to_a_command_that_explains_it(cli):
    Path("none.lp").write_text("Minimize\nx\nSubject To\nlow: x >= 2\nhigh: x <= 1\nEnd")
    run_folders(cli, "instances.paths=none.lp")
    (stored,) = Path("out/instances").iterdir()
    assert "icftosp inspect" in Path("out/report.md").read_text()
    assert stored.name in Path("out/report.html").read_text()
    assert "high" in cli("inspect", stored).out
