"""Measures how often the gate cries wolf, and how often it catches a planted regression.

`python -m bench.calibrate [CASE ...]` first runs `experiment=gate` under many shuffles, into a folder that it resumes.
Each comparison then draws two sets of shuffles that have none in common, and goes through `icftosp compare`.
Plants in the code go into a copy of HEAD. Only `slow-build` needs a quiet machine.
"""

import argparse
import io
import shutil
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from random import Random

from bench.perf import ROOT, Tree, check_out, gate_benchmarks
from icftosp.cli.main import main as icftosp
from icftosp.results.folder import Folder, Results

FAMILY, SCIP = "src/icftosp/formulations/family.py", "configs/solver/scip.yaml"
SLOWDOWN = """

import time as _time


def _slowly(self, instance, build={name}.build):
    start = _time.perf_counter()
    model = build(self, instance)
    until = start + 1.3 * (_time.perf_counter() - start)
    while _time.perf_counter() < until:
        pass
    return model


{name}.build = _slowly
"""
ROWS_SHUFFLED = """

_write_as_given = write_mps


def write_mps(model, path):
    import dataclasses

    rows = np.random.RandomState(model.matrix.nnz).permutation(len(model.row_lower))
    moved = {name: getattr(model, name)[rows] for name in ("matrix", "row_lower", "row_upper", "row_names")}
    _write_as_given(dataclasses.replace(model, **moved | {"matrix": moved["matrix"].tocsc()}), path)
"""
# Each plant is a file, a text in it (None for its end), and what goes there.
PLANTS = {
    "rows-shuffled": [("src/icftosp/milp/mps_writer.py", None, ROWS_SHUFFLED)],
    "row-removed": [
        (
            FAMILY,
            "_enter_clusters(model, own, _clusters(graph.changeover), arcs, entries, used)",
            "pass",
        ),
        ("src/icftosp/formulations/arc.py", 'model.rows("anyStart"', '# model.rows("anyStart"'),
    ],
    "bad-parameter": [
        (SCIP, "params: {}", "params: {presolving: {maxrounds: 0}}"),
        ("configs/solver/highs.yaml", "params: {}", "params: {presolve: 'off'}"),
    ],
    "wrong-optimum": [
        (FAMILY, "upper=shop.capacity[tester]", "upper=0.9 * shop.capacity[tester]"),
        (FAMILY, "upper=shop.capacity[tester]", "upper=1.1 * shop.capacity[tester]"),
    ],
    "slow-build": [
        (f"src/icftosp/formulations/{name.lower()}.py", None, SLOWDOWN.format(name=name))
        for name in ("Paper", "Arc", "Family")
    ],
}
FACTORS = {"work+10%": 1.1, "work+25%": 1.25, "work+50%": 1.5}
CONTENDERS = [
    (solver, formulation)
    for solver in ("cbc", "scip", "highs")
    for formulation in ("paper", "arc", "family")
]
REPEATS = 4  # as many as experiment=gate has


@dataclass(frozen=True)
class Pool:
    """The gate's runs under many shuffles."""

    path: Path
    permutations: tuple[int, ...]

    def draw(self, name: str) -> tuple[list[int], list[int]]:
        drawn = Random(name).sample(self.permutations, 2 * REPEATS)
        return drawn[:REPEATS], drawn[REPEATS:]

    def copy(
        self,
        permutations: list[int],
        out: Path,
        slower: tuple[str, str] | None = None,
        factor: float = 1,
    ) -> None:
        """The folder that `experiment=gate` gives under these permutations, with more work for one contender."""
        shutil.copytree(self.path / "references", out / "references")
        (out / "records").mkdir()
        for name, record in _load(self.path).records.items():
            run, answer = record.run, record.answer
            if run.model and run.permutation not in permutations:
                continue
            if (run.solver.name, run.formulation) == slower:
                answer = answer.updated(iterations=round(factor * answer.iterations))
            Folder(out).record(name).write_text(record.updated(answer=answer).model_dump_json())


@cache
def _load(path: Path) -> Results:
    return Folder(path).load().current()


def run_gate(tree: Tree, permutations: list[int] | tuple[int, ...], out: Path) -> None:
    overrides = [
        "experiment=gate",
        f"permutations=[{','.join(map(str, permutations))}]",
        f"out={out}",
    ]
    log = out.with_suffix(".log")
    assert not tree.start(["icftosp", "run", *overrides], log).wait(), log.read_text()[-1000:]


def fails(base: Path, new: Path) -> bool:
    with redirect_stdout(io.StringIO()):
        code = icftosp(["compare", str(base), str(new)])
    assert code in (0, 1)
    return bool(code)


def stored_try(pool: Pool, case: str, number: int) -> bool:
    """The contenders take turns at being the slower one."""
    slower = CONTENDERS[number % len(CONTENDERS)] if case in FACTORS else None
    before, after = pool.draw(f"{case} {number}")
    with tempfile.TemporaryDirectory() as scratch:
        pool.copy(before, Path(scratch, "base"))
        pool.copy(after, Path(scratch, "new"), slower, FACTORS.get(case, 1))
        return fails(Path(scratch, "base"), Path(scratch, "new"))


def planted_try(pool: Pool, case: str, number: int) -> bool:
    """A case's plants take turns. The planted tree resumes a copy of stored runs, so it solves only what it changes."""
    with tempfile.TemporaryDirectory() as scratch:
        base, new, tree = (
            Path(scratch, "base"),
            Path(scratch, "new"),
            check_out("HEAD", Path(scratch, "planted")),
        )
        file, old, planted = PLANTS[case][number % len(PLANTS[case])]
        text = (tree.path / file).read_text()
        assert old is None or text.count(old) == 1, f"{file} no longer holds {old}"
        (tree.path / file).write_text(text + planted if old is None else text.replace(old, planted))
        if case == "slow-build":
            return gate_benchmarks(check_out("HEAD", base), replace(tree, name="new"), new)[1]
        before, after = pool.draw(f"{case} {number}")
        pool.copy(before, base)
        pool.copy(after, new)
        run_gate(tree, after, new)
        return fails(base, new)


def measure(pool: Pool, case: str, tries: int | None) -> Iterator[str]:
    one_try: Callable[[int], bool] = partial(
        planted_try if case in PLANTS else stored_try, pool, case
    )
    if case in PLANTS:
        alarms = list(map(one_try, range(tries or len(PLANTS[case]))))
    else:
        with ProcessPoolExecutor() as processes:
            alarms = list(processes.map(one_try, range(tries or (90 if case in FACTORS else 40))))
    yield f"{case}: {sum(alarms)} alarms in {len(alarms)} tries"
    if case in FACTORS:
        for turn, contender in enumerate(CONTENDERS):
            own = alarms[turn :: len(CONTENDERS)]
            yield f"  {' / '.join(contender)}: {sum(own)} of {len(own)}"
    elif case in PLANTS:
        yield f"  in turn: {alarms}"


if __name__ == "__main__":
    cases = ["shuffled", *FACTORS, *PLANTS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "cases", nargs="*", metavar="CASE", help=f"from {', '.join(cases)}".replace("%", "%%")
    )
    parser.add_argument(
        "--tries", type=int, help="default: 40 shuffled, 90 for each factor, and 1 for each plant"
    )
    parser.add_argument(
        "--first",
        type=int,
        default=1001,
        help="the first permutation; change it for fresh shuffles",
    )
    parser.add_argument("--shuffles", type=int, default=16)
    arguments = parser.parse_args()
    shuffles = tuple(range(arguments.first, arguments.first + arguments.shuffles))
    stored = Pool(ROOT / "reports" / "runs" / f"calibration-{arguments.first}", shuffles)
    run_gate(Tree("pool", ROOT), shuffles, stored.path)
    for name in arguments.cases or cases:
        print("\n".join(measure(stored, name, arguments.tries)), flush=True)
