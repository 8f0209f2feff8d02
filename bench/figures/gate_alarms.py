"""Measures how often the gate cries wolf, and how often it catches a planted regression.

It first runs `experiment=gate` under many shuffles, into a folder that it resumes. Each comparison
then draws two sets of shuffles that have none in common, and goes through `icftosp compare`.
Plants in the code go into a copy of HEAD. Only `slow-build` needs a quiet machine.
"""

import argparse
import io
import itertools
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from random import Random

from bench import ROOT
from bench.before_after.timing import compare_benchmarks
from bench.before_after.trees import TINY_GATE, Tree, check_out
from bench.commands import TINY_HELP, results_folder
from bench.figures.plants import PLANTS
from icftosp.cli.main import main as icftosp
from icftosp.results.folder import Folder, Results

FACTORS = {"work+10%": 1.1, "work+25%": 1.25, "work+50%": 1.5}
TRIES = {
    "shuffled": 40,
    **dict.fromkeys(FACTORS, 90),
    "rows-shuffled": 1,
    "row-removed": 2,
    "bad-parameter": 4,
    "wrong-optimum": 2,
    "slow-build": 3,
}
"""Every case, with its default number of tries."""
CONTENDERS = list(itertools.product(("cbc", "scip", "highs"), ("paper", "arc", "family")))
REPEATS = 4  # as many as experiment=gate has


@dataclass(frozen=True)
class Pool:
    """The gate's runs under many shuffles."""

    path: Path
    permutations: tuple[int, ...]
    tiny: bool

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
        """The gate's folder under these permutations, with more work for one contender."""
        shutil.copytree(self.path / "references", out / "references")
        (out / "records").mkdir()
        for name, record in _load(self.path).records.items():
            run = record.run
            if run.model and run.permutation not in permutations:
                continue
            answer = record.answer
            if (run.solver.name, run.formulation) == slower:
                answer = answer.updated(iterations=round(factor * answer.iterations))
            Folder(out).record(name).write_text(record.updated(answer=answer).model_dump_json())


@cache
def _load(path: Path) -> Results:
    return Folder(path).load().current()


def run_gate(tree: Tree, permutations: Sequence[int], out: Path, tiny: bool) -> None:
    shuffles = f"permutations=[{','.join(map(str, permutations))}]"
    command = ["icftosp", "run", "experiment=gate", shuffles, f"out={out}"]
    if tiny:
        command += TINY_GATE
    log = out.with_suffix(".log")
    code = tree.start(command, log).wait()
    assert code == 0, log.read_text()[-1000:]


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
        base = Path(scratch, "base")
        new = Path(scratch, "new")
        pool.copy(before, base)
        pool.copy(after, new, slower, FACTORS.get(case, 1))
        return fails(base, new)


def planted_try(pool: Pool, case: str, number: int) -> bool:
    """The planted tree resumes a copy of stored runs, so it solves only what it changes."""
    plant = PLANTS[case][number % len(PLANTS[case])]
    with tempfile.TemporaryDirectory() as scratch:
        base = Path(scratch, "base")
        new = Path(scratch, "new")
        tree = replace(check_out("HEAD", Path(scratch, "planted")), name="new")
        (tree.path / plant.file).write_text(plant.planted_text(tree.path))
        if case == "slow-build":
            _, slower = compare_benchmarks(check_out("HEAD", base), tree, new, pool.tiny)
            return slower
        before, after = pool.draw(f"{case} {number}")
        pool.copy(before, base)
        pool.copy(after, new)
        run_gate(tree, after, new, pool.tiny)
        return fails(base, new)


def measure(pool: Pool, case: str, tries: int) -> Iterator[str]:
    if case in PLANTS:
        alarms = [planted_try(pool, case, number) for number in range(tries)]
    else:
        with ProcessPoolExecutor(1 if pool.tiny else None) as processes:
            alarms = list(processes.map(partial(stored_try, pool, case), range(tries)))
    yield f"{case}: {sum(alarms)} alarms in {len(alarms)} tries"
    if case in FACTORS:
        for turn, contender in enumerate(CONTENDERS):
            own = alarms[turn :: len(CONTENDERS)]
            yield f"  {' / '.join(contender)}: {sum(own)} of {len(own)}"
    elif case in PLANTS:
        yield f"  in turn: {alarms}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    names = ", ".join(TRIES)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"from {names}".replace("%", "%%"))
    parser.add_argument("--tries", type=int, help="default: as many as docs/gate.md reports")
    parser.add_argument(
        "--first", type=int, default=1001, help="the first permutation; change it for fresh ones"
    )
    parser.add_argument("--shuffles", type=int, default=16)
    parser.add_argument("--tiny", action="store_true", help=TINY_HELP)
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - TRIES.keys():
        parser.error(f"no case is called {min(unknown)}; there are {names}")
    shuffles = tuple(range(arguments.first, arguments.first + arguments.shuffles))
    folder = results_folder(f"calibration-{arguments.first}", arguments.tiny)
    pool = Pool(folder, shuffles, arguments.tiny)
    run_gate(Tree("pool", ROOT), shuffles, folder, pool.tiny)
    for case in arguments.cases or TRIES:
        usual_tries = 1 if pool.tiny else TRIES[case]
        for line in measure(pool, case, arguments.tries or usual_tries):
            print(line, flush=True)


if __name__ == "__main__":
    main()
