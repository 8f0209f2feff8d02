"""What a solver that is a program must do beyond the conformance suite."""

import csv
import shutil
import sys
from copy import deepcopy
from dataclasses import replace

import numpy as np
import psutil
import pytest
import yaml

from icftosp.checks.solution import Solution
from icftosp.errors import DeclinedError, InputError
from icftosp.isolation.plugin_jobs import SolveJob
from icftosp.milp.model_file import read_model_file
from icftosp.milp.mps_writer import write_mps
from icftosp.milp.read_back import read_back
from icftosp.milp.rewrite import rewritten
from icftosp.solvers.base import Settings
from icftosp.solvers.command import Command
from icftosp.solvers.command.config import Dialect
from icftosp.solvers.command.conversion import Conversion
from icftosp.solvers.command.digits import restored
from tests.solvers.models import dense, knapsack
from tests.support import PROGRAMS, all_gone, execute, flat, needs_program, solver_named, wait_until

each_program = pytest.mark.parametrize("solver", PROGRAMS)
INF = np.inf
BOUNDS = [(0, INF), (-INF, INF), (-INF, -2), (-INF, 3), (-7, -1.5), (-3.5, INF), (2, 2), (0, 1)]


def awkward_model(seed):
    """Every kind of bound, row and column, around a point that is feasible."""
    random = np.random.default_rng(seed)
    lower, upper = np.array(BOUNDS)[random.permutation(len(BOUNDS))].T
    point = np.clip(random.integers(-5, 5, len(BOUNDS)), np.ceil(lower), np.floor(upper))
    matrix = np.vstack([random.normal(size=(4, len(BOUNDS))), np.eye(len(BOUNDS))])
    below = np.array([0, 1.3, INF, 2.1, *[4] * len(BOUNDS)])
    above = np.array([0, INF, 0.7, 1.9, *[4] * len(BOUNDS)])
    model = dense(
        matrix,
        (matrix @ point - below, matrix @ point + above),
        cost=random.normal(size=len(BOUNDS)),
        lower=lower,
        upper=upper,
        integer=random.random(len(BOUNDS)) < seed % 3 / 3,
    )
    return replace(model, maximize=bool(seed % 2))


def changed(solver, changes):
    """A shipped config's options, with some dotted keys set, or removed by None."""
    options = deepcopy(solver_named(solver).options)
    for key, value in changes.items():
        *parents, last = key.split(".")
        place = options
        for parent in parents:
            place = place[parent]
        place[last] = value
        if value is None:
            del place[last]
    return options


def write_config(tmp_path, options, **more):
    config = {"_target_": solver_named("glpk").target, **options, **more}
    (tmp_path / "my/solver").mkdir(parents=True, exist_ok=True)
    (tmp_path / "my/solver/mine.yaml").write_text(yaml.safe_dump({"mine": config}))
    return "run", "-cd", "my", "solver=mine", "instances=paper", "formulation=family", "out=out"


def stand_in(code):
    """Options for a program with a fault that no real one shows on demand."""
    arguments = ["-c", code, "{model}", "{settings}"]
    return changed("glpk", {"program": sys.executable, "arguments": arguments})


@each_program
@pytest.mark.parametrize("seed", range(6))
def test_awkward_models_give_the_optimum_of_highs(pool, solver, seed, tmp_path):
    write_mps(model := awkward_model(seed), mps := tmp_path / "model.mps")
    outcome = execute(pool, solver, mps).value
    optimum = execute(pool, "highs", mps).value.objective
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(optimum, abs=1e-5))
    assert Solution.of(model, outcome.values).fault(outcome.objective, 1e-9) is None


@each_program
@pytest.mark.usefixtures("runs_only")
def test_a_maximum_with_a_constant_under_odd_paths(campaign, solver, tmp_path, monkeypatch):
    odd = tmp_path / "-a 'b' \"c\" {model} $(d)"
    odd.mkdir()
    monkeypatch.setenv("TMPDIR", str(odd))
    monkeypatch.chdir(odd)
    (odd / "m.lp").write_text(
        "max\n 3 x + 2 y + 10\nst\n a: x + y <= 4.5\nbounds\n x <= 3\ngeneral\n x y\nend\n"
    )
    files = "instances=files", "instances.paths=m.lp"
    (run,) = campaign(f"solver={solver}", *files, "threads=2").itertuples()
    assert (run.status, run.objective, run.verified) == ("optimal", 21, True)
    assert set(run.lacks.split()) == {"seed", "threads"}
    assert "arguments" not in str(run.params)
    assert not list(odd.glob("icftosp-*"))


@each_program
def test_a_column_in_no_row_is_unbounded(pool, solver, tmp_path):
    write_mps(dense([[1, 0]], (0, 5), upper=INF), mps := tmp_path / "model.mps")
    assert "unbounded" in execute(pool, solver, mps).value.status


@pytest.mark.parametrize(("lower", "upper"), [(0.2, 0.8), (0.5, 0.5)])
def test_bounds_that_hold_no_integer_are_not_handed_over_crossed(lower, upper, tmp_path):
    model = dense([[1]], (0, 5), lower=lower, upper=upper, integer=True)
    write_mps(model, mps := tmp_path / "model.mps")
    with pytest.raises(DeclinedError, match="those of x_0 would cross"):
        Conversion(mps, tmp_path / "converted.mps", Dialect(whole_bounds=True))


@pytest.mark.parametrize(
    ("solver", "method"),
    [
        pytest.param(*program.values, method, marks=program.marks)
        for program in PROGRAMS
        for method in solver_named(*program.values).options["lp_methods"]
    ],
)
def test_a_method_counts_only_if_the_log_shows_it(pool, solver, method, tmp_path):
    model = knapsack(30, 10)
    model.integer[:] = False
    write_mps(model, mps := tmp_path / "model.mps")
    optimum = execute(pool, "highs", mps).value.objective
    assert execute(pool, solver, mps, lp_method=method).value.objective == pytest.approx(optimum)
    methods = solver_named(solver).options["lp_methods"]
    for other in methods.keys() - {method}:
        swapped = changed(solver, {f"lp_methods.{method}.arguments": methods[other]["arguments"]})
        settings = Settings(60, lp_method=method)
        run = pool.run(SolveJob(60, 4096, solver_named(solver).target, swapped, mps, settings))
        assert (run.failure, run.message[:26]) == ("skipped", "its log does not show that")


@needs_program("glpsol")
def test_the_duals_of_a_maximum_are_the_worth_of_each_side(pool, tmp_path):
    model = dense([[6, 4], [1, 2]], (-INF, [24, 6]), cost=[5, 4], upper=INF)
    write_mps(model, mps := tmp_path / "model.mps")
    assert execute(pool, "glpk", mps).value.duals == pytest.approx({"r_0": 0.75, "r_1": 0.5})


def test_restoring_digits_passes_a_rounded_answer_and_no_wrong_one(tmp_path):
    # 3 x = y and y = z, where z is a whole number of seven digits.
    model = dense(
        [[3, -1, 0], [0, 1, -1]],
        (0, 0),
        cost=[1, 0, 0],
        upper=[INF, INF, 1_234_567],
        integer=[False, False, True],
    )
    write_mps(model, mps := tmp_path / "model.mps")

    def fault(*printed):
        values = dict(zip(("x_0", "x_1", "x_2"), printed, strict=True))
        values = restored(mps, values, 1_234_567 / 3, 6, None)
        return Solution.of(model, values).fault(1_234_567 / 3, 1e-10)

    assert fault(411_522, 1_234_570, 1_234_570) is None
    assert "row" in fault(411_522, 1_234_590, 1_234_570)
    assert "out of bounds" in fault(411_522, 1_234_570, 1_234_580)


def test_fixed_mps_keeps_its_columns_and_is_never_rounded(tmp_path):
    source = tmp_path / "source.mps"
    target = tmp_path / "target.mps"
    write_mps(dense([[0.12345678901, 2]], (1, 5), cost=[1, 3]), source)
    Conversion(source, target, Dialect(fixed=True))
    assert "    x1        r1        .12345678901\n" in target.read_text()
    assert list(read_back(target).objective) == [-1, -3]
    write_mps(dense([[1 / 3]], (1, 5)), source)
    with pytest.raises(DeclinedError, match=r"no room for all the digits of 0\.3333"):
        Conversion(source, target, Dialect(fixed=True))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"program": None}, "program: Field required"),
        ({"arguments": "glpsol {model}"}, "arguments: Input should be a valid list"),
        ({"arguments": ["{modle}"]}, "arguments: {modle} is no placeholder here"),
        ({"arguments": ["{model", "{settings}"]}, "arguments: '{model' has a lone brace"),
        ({"arguments": ["{model}"]}, "arguments: one must be just {settings}"),
        ({"limits.time": ["-t", 5]}, "limits.time: it must hold {seconds} or {whole_seconds}"),
        ({"limits.nodes": ["{nodes}"]}, "read.status.node_limit: a run can end so"),
        ({"mps.free": True}, "mps.free: no such key"),
        ({"features": ["cones"]}, "features: cones is none of integer"),
        ({"read.bound": None}, "read.bound: it is needed"),
        ({"read.values": "(.*)"}, "read.values: it must capture just the column's number and"),
        ({"read.objective": "(x"}, "read.objective: not a regular expression"),
        ({"read.status.best": "x"}, "read.status.best: Input should be 'error'"),
    ],
)
def test_a_bad_config_names_the_key_and_the_cause(changes, message):
    with pytest.raises(InputError) as refusal:
        Command(**changed("glpk", changes))
    assert str(refusal.value).startswith(message)


@needs_program("glpsol")
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"read.objective": "(x"}, "solver.mine: read.objective: not a regular expression"),
        ({"mps.objsense": True}, "nothing in read.status matches; the log ends"),
        ({"read.values": r"^i (\d+) (\S+)"}, "read.values gives a trial model's solution"),
    ],
)
def test_a_config_that_does_not_fit_stops_before_any_run(cli, tmp_path, changes, message):
    refusal = cli(*write_config(tmp_path, changed("glpk", changes)))
    assert refusal.code == 2
    assert message in flat(refusal.err)
    assert not list(tmp_path.glob("out/records/*"))


def test_a_missing_program_is_skipped_with_its_install_command(cli, tmp_path):
    options = changed("glpk", {"program": str(tmp_path / "absent")})
    done = cli(*write_config(tmp_path, options, install="apt install it", params={"cuts": True}))
    assert done.code == 0, done.err
    with (tmp_path / "out/results.csv").open() as file:
        (run,) = csv.DictReader(file)
    assert run["status"] == "skipped"
    assert "apt install it" in run["message"]


@needs_program("glpsol")
def test_a_program_under_an_odd_path_is_found(pool, tmp_path):
    program = tmp_path / "-my {model} 'solver'"
    program.symlink_to(shutil.which("glpsol"))
    solver = Command(**changed("glpk", {"program": str(program)}))
    assert solver.version()[0].isdigit()
    solver.try_licence()


def test_a_kill_leaves_no_process_and_no_file_and_counts_the_programs_memory(pool, tmp_path):
    code = (
        "import os, time; kept = b'x' * (150 << 20);"
        "print('Solution found by heuristic: -7'); print(os.getpid(), os.getcwd(), flush=True);"
        "time.sleep(60)"
    )
    write_mps(knapsack(5, 1), mps := tmp_path / "model.mps")
    run = pool.run(
        SolveJob(0.5, 4096, solver_named("glpk").target, stand_in(code), mps, Settings(0.5))
    )
    assert (run.failure, run.trajectory[-1][1]) == ("time_limit", 7)
    assert run.memory_mb > 150
    pid, folder = run.log.splitlines()[-1].split(" ", 1)
    assert not (tmp_path / folder).exists()
    wait_until(lambda: not psutil.pid_exists(int(pid)) or all_gone([psutil.Process(int(pid))]), 5)


@pytest.mark.parametrize(
    ("words", "message"),
    [("out of luck", "out of luck | exit status 1"), ("NO PROGRESS; sorry", "NO PROGRESS; sorry")],
)
def test_a_failure_is_an_error_in_the_programs_words(pool, tmp_path, words, message):
    write_mps(knapsack(5, 1), mps := tmp_path / "model.mps")
    options = stand_in(f"raise SystemExit('{words}')")
    job = SolveJob(9, 4096, solver_named("glpk").target, options, mps, Settings(9))
    outcome = pool.run(job).value
    assert outcome.status == "error"
    assert outcome.message.endswith(message)


def test_sets_and_indicators_survive_the_conversion(tmp_path):
    (tmp_path / "m.lp").write_text(
        "min\n x + y + b\nst\n a: x + y >= 1\n i: b = 1 -> x <= 3\n"
        "binary\n b\nsos\n s: S1 :: y:1 x:2\nend\n"
    )
    write_mps(rewritten(read_model_file(tmp_path / "m.lp")), source := tmp_path / "source.mps")
    Conversion(source, target := tmp_path / "target.mps", Dialect())
    model = read_back(target)
    assert (list(model.sets.kinds), list(model.sets.columns)) == ([1], [1, 0])
    assert (list(model.indicators.rows), list(model.indicators.switches)) == ([1], [2])
