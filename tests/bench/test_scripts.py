"""Starts every script in bench/ at a tiny size."""

import inspect
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import pytest

from bench import ROOT
from bench.before_after.trees import has_the_pins_of
from bench.figures.plants import PLANTS
from bench.figures.study import STUDIES
from bench.published import data
from bench.targets import Target
from tests.support import flat, needs

# runpy warns of a script that another test has imported.
pytestmark = pytest.mark.filterwarnings("ignore:.*found in sys.modules:RuntimeWarning")
needs_git = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a git checkout")

TINY_RUNS = [
    ("bench.published", "books", "Wrote the order books"),
    ("bench.published.download", "paper --out fetched", "paper: whole"),
    ("bench.figures.false_winners", "1", "three axes, open runs: "),
    ("bench.figures.races", "--tiny 1", "real, two equals: "),
    ("bench.figures.readings", "first --tiny --verbose", "2 tricky model-written books: "),
    ("bench.figures.tightening", "--tiny arc-floor paper", "1 of cesaret 1, 1"),
    ("bench.figures.tuning_gains", "--tiny highs", "from start to finish"),
    ("bench.figures.tuning_sizes", "--tiny", "large: primal_gap"),
    pytest.param(
        "bench.figures.proposers",
        "--seeds 2 --share 0.05",
        "small and large, gp: gain",
        marks=needs("sklearn"),
    ),
    pytest.param(
        "bench.figures.proposers",
        "--samplers smac --seeds 2 --share 0.05",
        "small and large, smac: gain",
        marks=pytest.mark.skipif(not find_spec("smac"), reason="needs smac, which no extra has"),
    ),
    ("bench.figures.study", "--tiny chao", "reports/chao/report.md"),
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


def test_every_script_has_a_tiny_run():
    scripts = set(script_modules("**")) - set(script_modules("aliases"))
    listed = {getattr(row, "values", row)[0] for row in TINY_RUNS}
    assert scripts == listed | STARTED_BY_THE_GROUPS


@pytest.mark.parametrize(("module", "arguments", "expected"), TINY_RUNS)
def test_a_script_runs(start, module, arguments, expected):
    code, output = start(module, *arguments.split())
    # Load alone can make one tree look slower, and a time must not fail a test.
    assert code == 0 or "SLOWER" in output, output
    assert expected in flat(output)


@pytest.mark.parametrize("group", list(groups()))
def test_a_group_of_targets_runs_alone(start, group, monkeypatch):
    if group == "search_on_chao":  # PyVRP reads the data itself, in a process of its own
        monkeypatch.setenv("ICFTOSP_DATA", str(data.DATA))
    code, output = start("bench.targets", "--tiny", group)
    assert code == 0
    assert " met " in output or " MISSED " in output


@pytest.mark.parametrize("name", sorted(STUDIES.keys() - {"chao"}))
def test_the_other_studies_compose(start, cli, name):
    start("bench.published", "reports/runs/published")
    Path("bench").symlink_to(ROOT / "bench")
    study = STUDIES[name]
    overrides = f"experiment=study_{name}", *study.campaigns[-1], *study.tiny_instances
    done = cli("run", *overrides, "dry_run=true")
    assert "0 done" in done.out, done.err


@pytest.mark.parametrize("name", ["calibrate", "headlines", "perf", "study", "tuning"])
def test_a_released_name_starts_its_script(start, name):
    code, output = start(f"bench.{name}", "--help")
    assert code == 0
    assert output.startswith("usage:")


def test_a_script_asks_for_the_data_that_it_lacks(start, monkeypatch):
    monkeypatch.setattr(data, "DATA", Path("nowhere"))
    message, _ = start("bench.targets", "--shop")
    assert message == "nowhere lacks the data of cesaret and chao and oplib: run `make data`"


@pytest.mark.parametrize(
    ("pins", "serves"), [("# old\na==1\n", True), ("a==2\n", False), ("a==1\nc==1\n", False)]
)
def test_a_base_shares_the_environment_that_has_its_pins(tmp_path, pins, serves):
    for name, text in (("new", "a==1\nb==1\n"), ("base", pins)):
        (tmp_path / name).mkdir()
        (tmp_path / name / "constraints.txt").write_text(text)
    assert has_the_pins_of(tmp_path / "new", tmp_path / "base") == serves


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
