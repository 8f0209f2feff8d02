"""What measures the project, by job. Each script explains itself under `--help`.

run.py         `icftosp run`, from a clone
targets/       `make targets`: the speed and memory targets of docs/performance.md
before_after/  `make perf`: is the working tree slower than an earlier revision?
figures/       `make study`, and a script for each other table of figures in the docs
published/     `make data`: other people's instances, with their sources and known answers
baseline/      the stored results that `make gate` compares with
configs/       solvers and experiments for `--config-dir bench/configs`
commands.py    how these scripts start `icftosp`
aliases/       the names that earlier releases gave to the scripts
"""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

# Makes aliases/study.py answer to `bench.study`, and so on.
__path__.append(str(ROOT / "bench" / "aliases"))
