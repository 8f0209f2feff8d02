"""Runs bench/'s scripts cheaply: in this process, on made-up data in the published formats."""

import runpy
import sys
import time
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

import icftosp
from bench import commands
from bench.before_after.trees import Tree
from bench.published import data, order_books
from icftosp.results.record import FAILURES

OWN_PROCESS = {"solver=scip", "paper_in_loops", "cbc_solve", "highs_solve", "highs_read_and_lp"}
"""First arguments of calls that set up the whole process or a solver's library."""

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


@pytest.fixture(scope="module")
def made_up_data(tmp_path_factory):
    files = {
        "chao/p4.2.a.txt": CHAO,
        "chao/optima.csv": "file,optimum\np4.2.a.txt,12\n",
        "oplib/tour.oplib": OPLIB,
        "oplib/optima.csv": "name,optimum\ntour,5\n",
        "oplib/larger.csv": "name,nodes,optimum\ntour,3,5\n",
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


def write_results_alone(out, *_, **__):
    """In place of a campaign's report. Returns whether a run failed."""
    runs = icftosp.load_results(out)
    runs.to_csv(out / "results.csv", index=False)
    return runs["status"].isin(FAILURES).any()


@pytest.fixture
def run_module(monkeypatch, capsys):
    """Gives the exit code and the output of `python -m MODULE ARGUMENTS`."""

    def run(module, *arguments):
        monkeypatch.setattr(sys, "argv", [module, *map(str, arguments)])
        code = 0
        try:
            runpy.run_module(module, run_name="__main__", alter_sys=True)
        except SystemExit as stop:
            code = stop.code or 0
        return code, "".join(capsys.readouterr())

    return run


@pytest.fixture
def calls_in_process(cli, run_module, monkeypatch):
    """A fresh interpreter for each of about eighty calls would take minutes."""
    call_apart = commands.call

    def call(module, *arguments):
        if arguments[0] in OWN_PROCESS:
            return call_apart(module, *arguments)
        if arguments[0] == "run":
            arguments = *arguments, "workers=1"
        started = time.perf_counter()
        if module == "icftosp":
            done = cli(*arguments)
            code = done.code
            output = done.out + done.err
        else:
            code, output = run_module(module, *arguments)
        assert code == 0, output
        return commands.Call(time.perf_counter() - started, 1, output)

    monkeypatch.setattr(commands, "call", call)
    # The solvers' processes outlive a test, and CBC aborts once its directory has been deleted.
    monkeypatch.setattr(commands, "in_scratch_folder", nullcontext)
    monkeypatch.setattr(commands, "show", lambda *words: print(call("icftosp", *words).output))
    monkeypatch.setattr("icftosp.cli.run.report_folder", write_results_alone)


@pytest.fixture
def tree_campaigns_in_process(cli, monkeypatch):
    """Only a tree's benchmarks get a process, and that loads no plugin that they do not need."""
    start_apart = Tree.start

    def start(tree, arguments, log, turns_fd=None):
        module, *words = arguments
        if module != "icftosp":
            with monkeypatch.context() as patch:
                # pytest-benchmark times nothing in what it takes for a worker of xdist.
                patch.delenv("PYTEST_XDIST_WORKER", raising=False)
                patch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
                patch.setenv("PYTEST_ADDOPTS", "-p pytest_benchmark.plugin --assert=plain")
                return start_apart(tree, arguments, log, turns_fd)
        done = cli(*words)
        assert done.code == 0, done.err
        return SimpleNamespace(wait=lambda: done.code)

    monkeypatch.setattr(Tree, "start", start)


@pytest.fixture
def start(
    run_module, made_up_data, runs_only, calls_in_process, tree_campaigns_in_process, monkeypatch
):
    monkeypatch.setattr(data, "DATA", made_up_data)
    monkeypatch.setattr(order_books, "DATA", made_up_data)
    return run_module
