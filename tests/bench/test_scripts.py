"""Starts every script in bench/ at a tiny size, on made-up data in the published sets' formats."""

import inspect
import runpy
import sys
import time
from importlib import import_module
from pathlib import Path

import pytest

from bench import ROOT, commands
from bench.figures.plants import PLANTS
from bench.figures.study import STUDIES
from bench.published import data, order_books
from bench.targets import Target
from tests.support import flat, needs

# runpy warns of a script that another test has imported.
pytestmark = pytest.mark.filterwarnings("ignore:.*found in sys.modules:RuntimeWarning")
needs_git = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a git checkout")

TINY_RUNS = [
    ("bench.published", "books", "Wrote the order books"),
    ("bench.published.download", "paper --out fetched", "paper: whole"),
    ("bench.figures.false_winners", "1", "three axes, open runs: "),
    ("bench.figures.tightening", "--tiny time_indexed paper", "1 of cesaret 1, 1"),
    ("bench.figures.tuning_gains", "--tiny --budget 3 highs", "from start to finish"),
    pytest.param(
        "bench.figures.study", "--tiny strategies chao", "report.md", marks=needs("ortools")
    ),
    pytest.param(
        "bench.figures.gate_alarms",
        "--tiny --shuffles 8 work+50% rows-shuffled",
        "rows-shuffled: 0 alarms in 1 tries",
        marks=needs_git,
    ),
    pytest.param("bench.before_after", "--tiny HEAD", "test_generate", marks=needs_git),
]
"""A script, its arguments, and something that it must print."""
STARTED_BY_THE_GROUPS = {"bench.run", "bench.targets", "bench.targets.yardsticks"}

# Two orders that fit together, and earn 12.
CESARET = """\
0,0,0,0
0,2,3,0
0,9,9,9
0,9,9,9
0,5,7,0
0,1,1,0
0,1,1,0
0,0,1,0
0,1,0,0
0,0,0,0
"""
# Two routes, each long enough for one of the three stops: the best two earn 12.
CHAO = "n 5\nm 2\ntmax 7\n0 0 0\n0 3 5\n3 0 7\n-3 0 2\n0 0 0\n"
# The tour through the nearer stop earns 1 + 4.
OPLIB = """\
DIMENSION : 3
COST_LIMIT : 10
NODE_COORD_SECTION
1 0 0
2 3 4
3 0 9
NODE_SCORE_SECTION
1 1
2 4
3 8
"""


def script_modules(folder):
    for path in sorted((ROOT / "bench").glob(f"{folder}/*.py")):
        if '__name__ == "__main__"' in path.read_text() or path.name == "__main__.py":
            parts = path.relative_to(ROOT).with_suffix("").parts
            yield ".".join(parts).removesuffix(".__main__")


def groups():
    """Every public function of bench/targets that yields targets."""
    for path in sorted((ROOT / "bench" / "targets").glob("[!_]*.py")):
        module = import_module(f"bench.targets.{path.stem}")
        for name, _ in inspect.getmembers(module, inspect.isgeneratorfunction):
            if not name.startswith("_"):
                marks = [needs("pyvrp")] if name == "search_on_chao" else []
                yield pytest.param(name, marks=marks)


@pytest.fixture(scope="module")
def made_up_data(tmp_path_factory):
    files = {
        "chao/p4.2.a.txt": CHAO,
        "chao/optima.csv": "file,optimum\np4.2.a.txt,12\n",
        "oplib/tour.oplib": OPLIB,
        "oplib/optima.csv": "name,optimum\ntour,5\n",
        "cesaret/answers.csv": "file,value,upper_bound\n",
    }
    for size in (10, 15, 25, 50, 100):
        name = f"Dataslack_{size}orders_Tao9R1_1.txt"
        # Copies of one instance would count as one, so each has its own capacity.
        files[f"cesaret/{name}"] = CESARET.replace("9", str(size))
        files["cesaret/answers.csv"] += f"{name},12,{13 if size == 25 else 12}\n"
    folder = tmp_path_factory.mktemp("data")
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    return folder


@pytest.fixture
def start(cli, made_up_data, monkeypatch, capsys):
    """Runs a script in this process, and its `icftosp` commands too, which saves a second each."""
    monkeypatch.setenv("ICFTOSP_DATA", str(made_up_data))
    monkeypatch.setattr(data, "DATA", made_up_data)
    monkeypatch.setattr(order_books, "DATA", made_up_data)
    in_a_process = commands.call
    printed = []

    def call(module, *arguments):
        if module != "icftosp":
            return in_a_process(module, *arguments)
        started = time.perf_counter()
        done = cli(*arguments)
        assert done.code == 0, done.out + done.err
        printed.append(done.out)
        return commands.Call(time.perf_counter() - started, 1, done.out + done.err)

    monkeypatch.setattr(commands, "call", call)
    monkeypatch.setattr(commands, "show", commands.icftosp)

    def run(module, *arguments):
        monkeypatch.setattr(sys, "argv", [module, *arguments])
        code = 0
        try:
            runpy.run_module(module, run_name="__main__", alter_sys=True)
        except SystemExit as stop:
            code = stop.code or 0
        return code, flat("".join(printed) + capsys.readouterr().out)

    return run


def test_every_script_has_a_tiny_run():
    scripts = set(script_modules("**")) - set(script_modules("aliases"))
    listed = {getattr(row, "values", row)[0] for row in TINY_RUNS}
    assert scripts == listed | STARTED_BY_THE_GROUPS


@pytest.mark.parametrize(("module", "arguments", "expected"), TINY_RUNS)
def test_a_script_runs(start, module, arguments, expected):
    code, output = start(module, *arguments.split())
    # Load alone can make one tree look slower, and a time must not fail a test.
    assert code == 0 or "SLOWER" in output, output
    assert expected in output


@pytest.mark.parametrize("group", list(groups()))
def test_a_group_of_targets_runs_alone(start, group):
    code, output = start("bench.targets", "--tiny", group)
    assert code == 0
    assert " met " in output or " MISSED " in output


@pytest.mark.parametrize("name", sorted(STUDIES.keys() - {"strategies", "chao"}))
def test_the_other_studies_compose(start, cli, name):
    start("bench.published", "reports/runs/published")
    configs = ROOT / "bench" / "configs"
    sizes = STUDIES[name].tiny_instances
    done = cli("run", "--config-dir", configs, f"experiment=study_{name}", *sizes, "dry_run=true")
    assert "0 done" in done.out, done.err


@pytest.mark.parametrize("name", ["calibrate", "headlines", "perf", "study", "tuning"])
def test_a_released_name_starts_its_script(start, name):
    code, output = start(f"bench.{name}", "--help")
    assert code == 0
    assert output.startswith("usage:")


def test_a_script_asks_for_the_data_that_it_lacks(start, monkeypatch):
    monkeypatch.setattr(data, "DATA", Path("nowhere"))
    message, _ = start("bench.targets", "--shop")
    assert message == "nowhere lacks the data of cesaret and chao: run `make data`"


@pytest.mark.parametrize("case", PLANTS)
def test_the_plants_still_fit_the_code(case):
    for plant in PLANTS[case]:
        planted = plant.planted_text(ROOT)
        assert planted != (ROOT / plant.file).read_text()
        if plant.file.endswith(".py"):
            exec(compile(planted, plant.file, "exec"), {"__name__": __name__})


@pytest.mark.parametrize(
    ("goal", "measured", "is_met"),
    [("< 3 ×", 2.9, True), ("< 3 ×", 3, False), ("> 0.5", 0.4, False), ("≥ 75 %", 75, True)],
)
def test_a_target_is_judged_by_its_goal(goal, measured, is_met):
    assert Target("what", goal, measured).is_met == is_met
