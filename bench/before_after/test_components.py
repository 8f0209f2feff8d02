"""Quick benchmarks of each part. `make perf` compares their times, and CI checks their results.

When a benchmark's workload changes, give it a new name: `make perf` compares by name.
"""

import io
import shutil
from contextlib import closing, redirect_stderr

import pytest

from icftosp.campaign.runner import run_campaign
from icftosp.campaign.suite import load_suite
from icftosp.checks.answer import milp_answer
from icftosp.checks.checkers import BookChecker
from icftosp.cli.progress import ProgressDisplay
from icftosp.isolation.sandbox import SandboxPool
from icftosp.methods.budget import Budget
from icftosp.methods.exact.by_types import best_sequence
from icftosp.milp.mps_writer import write_mps
from icftosp.milp.read_back import read_back
from icftosp.overrides.campaigns import compose
from icftosp.plugin_configs import formulation_named
from icftosp.problem.generator import generate
from icftosp.problem.instance_file import read_instance
from icftosp.problem.schedule import replay
from icftosp.report.data import ReportData
from icftosp.report.publish import write_report
from icftosp.results.folder import Folder
from icftosp.results.record import Conventions, Limits
from tests.oracle import PAPER
from tests.support import OPEN_SOLVERS, execute, record, stored

pytestmark = pytest.mark.benchmark(max_time=0.04, min_rounds=1, disable_gc=True)
SIZES = {"paper": (40, 8), "arc": (60, 8), "family": (1000, 20)}


@pytest.fixture(scope="module")
def pool():
    with closing(SandboxPool()) as sandboxes:
        yield sandboxes


@pytest.fixture
def example_mps(tmp_path):
    mps = tmp_path / "model.mps"
    write_mps(formulation_named("family").build(read_instance(PAPER)), mps)
    return mps


def test_generate(benchmark):
    assert len(benchmark(generate, 1000, 20).orders) == 1000


@pytest.mark.parametrize("name", SIZES)
def test_build(benchmark, name):
    instance = generate(*SIZES[name])
    model = benchmark(formulation_named(name).build, instance)
    assert model.objective.sum() == instance.profits.sum()


@pytest.mark.parametrize("name", SIZES)
def test_write(benchmark, tmp_path, monkeypatch, name):
    monkeypatch.setattr("os.fsync", lambda _: None)  # the disk's moods are no property of the code
    model = formulation_named(name).build(generate(*SIZES[name]))
    benchmark(write_mps, model, tmp_path / "model.mps")
    assert (read_back(tmp_path / "model.mps").matrix != model.matrix).nnz == 0


@pytest.mark.parametrize("solver", OPEN_SOLVERS)
def test_solve(benchmark, pool, example_mps, solver):
    execution = benchmark(execute, pool, solver, example_mps)
    assert execution.value.objective == pytest.approx(276)


def test_exact(benchmark):
    instance = generate(200, 10)
    sequence = benchmark(lambda: best_sequence(instance, Budget(60, 1024)))
    assert replay(instance, sequence).profit == 66217  # as HiGHS proves with `family`


def test_check(benchmark, pool, example_mps):
    execution = execute(pool, "highs", example_mps)
    checker = BookChecker(example_mps, read_instance(PAPER), formulation_named("family"))
    limits = Limits(time=60, memory_mb=1024)
    answer = benchmark(milp_answer, execution, checker, limits, 1e-5)
    assert answer.verified
    assert answer.objective == 276


def test_report(benchmark, tmp_path):
    records = []
    for number in range(25):
        records.append(record(f"i{number}", "quick", time=1))
        records.append(record(f"i{number}", "slow", time=2))
    results = stored(tmp_path, records)
    benchmark(lambda: write_report(ReportData(results, Conventions()), tmp_path))
    assert "Use quick" in (tmp_path / "report.md").read_text()


def test_cost_of_ten_tiny_runs(benchmark, tmp_path):
    out = tmp_path / "out"
    books = "instances.orders=3", "instances.count=10", "reference_time=0"
    campaign = compose(["solver=highs", "formulation=family", *books, "workers=1"], str(out))

    def run():
        shutil.rmtree(out, ignore_errors=True)
        with redirect_stderr(io.StringIO()), ProgressDisplay() as display:
            run_campaign(campaign, load_suite(campaign.instances), [], "", display)

    benchmark.pedantic(run)
    records = Folder(out).load().records.values()
    assert [done.answer.status for done in records] == ["optimal"] * 10
