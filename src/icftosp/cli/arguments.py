"""Every command's arguments. Nothing heavy is imported here, so that --help is instant."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from pathlib import Path

from icftosp.cli.inspect_arguments import add_inspect_arguments
from icftosp.cli.numbers import not_negative
from icftosp.cli.solve_arguments import add_solve_arguments

COMPLETION_FLAGS = ("-sc", "--shell-completion")

_SUITES = """\
  instances=random       or paper, quick, medium, hard, large, huge; with dates or several testers,
                         dated, testers, floor, month; or files with instances.paths=[...]
  instances.orders=[6,8] instances.types=[3] instances.count=2 instances.seed=1"""
_OUT = "  out=FOLDER             default: a new one under reports/runs; an existing one is resumed"
_RUN = f"""\
overrides (a list such as solver=[cbc,scip] compares its members):
  solver=scip            cbc, scip, highs, gurobi, cplex, cpsat, exact, search;
                         default: the first five, if installed
  +versions.highs=[1.11.0,1.16.1]   releases of a solver's package, each a contender
  formulation=paper      paper, paper_literal, arc, family, time_indexed
  strategy=paper         paper, default, best_bound, depth_first, pseudo_cost, strong,
                         most_infeasible
{_SUITES}
  instances=files +instances.formulations.NAME=FOLDER      your own formulations, paired by file
  instances=python instances.build=[FILE.py:FUNCTION] +instances.args.NAME=[...]   or by function
{_OUT}
  seeds=[1] permutations=[0]        repeats: the solver's seed, and shuffles of the model
  limits.time=120 limits.nodes=null limits.gap=0 limits.memory_mb=4096
  lp_method=default      primal, dual, barrier, barrier_only, first_order
  start=none             best, or a folder of solution files
  threads=1              with a list, the report gives the speed-up
  workers=N executor=local|dask executor.address=tcp://...
  experiment=NAME        a preset, such as bench or paper_table4
  +solver.scip.params.separating.maxrounds=0      a native parameter; [0,5] makes two contenders
  dry_run=true retry_errors=true strict=true

Hydra's own flags work too: --config-dir DIR, --cfg job (print every setting), -m (multirun);
--hydra-help lists them all. For tab completion in bash: eval "$(icftosp -sc install=bash)\""""

_TUNE = f"""\
overrides (those of `icftosp run` hold too, but for strategies, seeds and permutations):
  solver=scip            the one to tune
  tune.budget=600        seconds of wall clock for all of it
  tune.held_out=0.5      the share of the instances that the search never sees; 7 or more are needed
  tune.space=FILE        the settings to try; default: the solver's own in configs/space
{_SUITES}
{_OUT}"""

_GENERATE = f"""\
overrides:
{_SUITES}
  out=FOLDER             default: instances/generated"""

_SUMMARIES = {
    "run": "run a campaign and write its report",
    "tune": "find the best settings of one solver, and test them on held-out instances",
    "solve": "find the best plan for one order book",
    "template": "write a workbook to fill in, which solve reads as it is",
    "report": "report again from stored results, merging folders",
    "show": "print one run's settings, verdict and files, and the command that repeats it",
    "compare": "exit 1 if NEW is worse than BASE",
    "history": "chart each contender over result folders, and mark the real steps",
    "baseline": "strip a result folder down to a baseline that can be committed",
    "rerun": "run a folder's campaigns again, from that folder alone",
    "generate": "write a suite's instance files",
    "export": "write one model as MPS",
    "inspect": "describe one model file, and say what is wrong with it",
    "solvers": "list each solver's version and licence limit, or how to install it",
}
_OVERRIDES = {"run": _RUN, "tune": _TUNE, "generate": _GENERATE}
HYDRA_COMMANDS = tuple(_OVERRIDES)


def parse(argv: Sequence[str]) -> Namespace:
    if _asks_for_completion(argv):
        return Namespace(command="completion", overrides=argv, commands=list(_SUMMARIES))
    parser, commands = _parsers()
    arguments, rest = parser.parse_known_args(argv)
    if arguments.version:
        from importlib.metadata import version

        print(f"icftosp {version('icftosp')}")
        parser.exit()
    if not arguments.command:
        parser.error(f"choose a command from {', '.join(commands)}")
    if rest and arguments.command not in HYDRA_COMMANDS:
        commands[arguments.command].error(f"unrecognized arguments: {' '.join(rest)}")
    arguments.overrides = rest
    return arguments


def _asks_for_completion(argv: Sequence[str]) -> bool:
    if not any(flag in argv for flag in COMPLETION_FLAGS):
        return False
    return argv[0] in (*HYDRA_COMMANDS, *COMPLETION_FLAGS)


def _parsers() -> tuple[ArgumentParser, dict[str, ArgumentParser]]:
    """The program's parser, and each command's."""
    parser = ArgumentParser(
        prog="icftosp", description="Compare MILP solvers on IC final test order selection."
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND")
    commands = {}
    for name, summary in _SUMMARIES.items():
        commands[name] = subparsers.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            usage="%(prog)s [OVERRIDE ...]" if name in _OVERRIDES else None,
            epilog=_OVERRIDES.get(name),
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
    add_solve_arguments(commands["solve"])
    commands["template"].add_argument("file", type=Path, metavar="FILE.xlsx")
    _report(commands["report"])
    _show(commands["show"])
    _compare(commands["compare"])
    _history(commands["history"])
    _baseline(commands["baseline"])
    _rerun(commands["rerun"])
    _export(commands["export"])
    add_inspect_arguments(commands["inspect"])
    _config_dir(commands["solvers"])
    return parser, commands


def _chance(text: str) -> float:
    if not 0 < not_negative(text) < 0.5:
        raise ArgumentTypeError(f"{text!r} is not between 0 and 0.5")
    return float(text)


def _config_dir(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--config-dir",
        type=Path,
        action="append",
        default=[],
        metavar="DIR",
        help="your own configs",
    )


def _report(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folders", type=Path, nargs="+", metavar="DIR", help="result folders")
    add(
        "--out",
        type=Path,
        metavar="DIR",
        help="where to merge and report (default: DIR, or a new folder for several)",
    )
    add("--title", default="Solver comparison", help="the report's heading")
    add("--latex", action="store_true", help="write each table as a LaTeX float to tables/")
    add(
        "--figures",
        action="store_true",
        help="write SVG and PDF charts to figures/, and show them in report.md",
    )
    add(
        "--public",
        action="store_true",
        help="write only the report to --out: no records, logs, host names or paths",
    )
    add(
        "--time-shift",
        type=float,
        metavar="SECONDS",
        help="for mean times (default: as the campaign was run)",
    )
    add("--node-shift", type=float, metavar="NODES", help="for mean node counts")
    add("--significance", type=float, metavar="LEVEL", help="for tests and intervals")
    add(
        "--measure",
        choices=["auto", "time", "primal_gap", "primal_integral"],
        help="what decides the ranking; auto is time unless runs stay open",
    )


def _show(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="a result folder")
    parser.add_argument(
        "record",
        metavar="RECORD",
        help="a name from the column `record` of results.csv, or its start",
    )
    parser.add_argument(
        "--solution", type=Path, metavar="FILE", help="write the run's solution there, as CSV"
    )


def _compare(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("base", type=Path, metavar="BASE_DIR", help="a result folder or a baseline")
    add("new", type=Path, metavar="NEW_DIR", help="the result folder to judge")
    measures = ["nodes", "iterations", "work", "time", "none"]
    add(
        "--measure",
        choices=measures,
        default="iterations",
        help="what counts as work (default: iterations)",
    )
    add(
        "--threshold",
        type=not_negative,
        default=0.1,
        metavar="SHARE",
        help="work may grow this much (default: 0.1)",
    )
    add(
        "--false-alarms",
        type=_chance,
        default=0.02,
        metavar="SHARE",
        help="how often a harmless change may fail the whole gate (default: 0.02)",
    )
    add("--across-cpus", action="store_true", help="judge times even if the CPUs differ")
    add("--same-sizes", action="store_true", help="fail if any model's size has changed")
    add("--markdown", type=Path, metavar="FILE", help="default: NEW_DIR/compare.md")
    add("--junit", type=Path, metavar="FILE", help="default: NEW_DIR/compare.xml")


def _history(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "folders",
        type=Path,
        nargs="+",
        metavar="DIR",
        help="result folders or baselines, the oldest first",
    )
    add(
        "--out",
        type=Path,
        metavar="DIR",
        help="where to write history.html and history.csv (default: a new folder)",
    )
    measures = ["nodes", "iterations", "work"]
    add(
        "--measure",
        choices=measures,
        default="iterations",
        help="what counts as work (default: iterations)",
    )


def _baseline(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="a result folder")
    parser.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="the baseline to write or replace"
    )


def _rerun(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="a result folder")
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="where to put the runs (default: finish DIR itself)"
    )
    parser.add_argument(
        "--only", metavar="RECORD", help="repeat just this run, by default into a new folder"
    )
    parser.add_argument(
        "--workers",
        type=int,
        metavar="N",
        help="runs at once (default: what the cores serve fairly)",
    )


def _export(parser: ArgumentParser) -> None:
    parser.add_argument("instance", type=Path, metavar="INSTANCE", help="an instance JSON")
    parser.add_argument(
        "--formulation",
        default="paper",
        metavar="NAME",
        help="paper (default), paper_literal, arc, family or time_indexed",
    )
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE.mps", help="the file to write"
    )
    _config_dir(parser)
