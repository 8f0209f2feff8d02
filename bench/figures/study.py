"""`make study`: runs the campaigns behind reports/, and publishes each.

It resumes. Run nothing else meanwhile.
"""

import argparse
import shutil
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path

from bench import ROOT, commands
from bench.published.data import require
from bench.published.order_books import write_all

OWN_CONFIGS = "--config-dir", "bench/configs"
# A tuned setting has its own branching and node rules, and CP-SAT has none: they take no strategy.
TUNED = *OWN_CONFIGS, "solver=[cbc_tuned,scip_tuned,highs_tuned,cpsat]", "strategy=default"


@dataclass(frozen=True)
class Study:
    title: str
    campaigns: tuple[tuple[str, ...], ...] = ((),)
    """What each campaign adds to `experiment=study_NAME`."""
    figures: bool = True
    tiny_instances: tuple[str, ...] = ()


_ONE_BOOK = "instances.orders=3", "instances.types=2", "instances.count=1"
STUDIES = {
    "strategies": Study(
        "Default, the paper's and tuned settings on 11 to 15 orders",
        campaigns=((), TUNED),
        tiny_instances=_ONE_BOOK,
    ),
    "beyond": Study(
        "Default, the paper's and tuned settings on 18 to 30 orders",
        campaigns=((), TUNED),
        tiny_instances=_ONE_BOOK,
    ),
    "scale": Study("Formulations and scale", tiny_instances=_ONE_BOOK),
    "cesaret": Study(
        "Dates: the instances of Cesaret, Oğuz and Salman (2012)", campaigns=(OWN_CONFIGS,)
    ),
    "chao": Study(
        "Several testers: the instances of Chao, Golden and Wasil (1996)", campaigns=(OWN_CONFIGS,)
    ),
    # 30 lines for one instance would show less than its table.
    "paper": Study(
        "The paper's example and its Table 4", figures=False, tiny_instances=("limits.nodes=1",)
    ),
}
_ON_PUBLISHED_DATA = {"cesaret", "chao"}


def run(name: str, tiny: bool) -> None:
    study = STUDIES[name]
    sizes = (*study.tiny_instances, "limits.time=0.1") if tiny else ()
    out = f"out=reports/runs/study/{name}"
    for overrides in study.campaigns:
        commands.show("run", f"experiment=study_{name}", *overrides, *sizes, out)


def publish(name: str, tiny: bool) -> None:
    """The page and the PDF figures are left out: they are ten times the size of the rest."""
    study = STUDIES[name]
    out = Path("reports", name)
    shutil.rmtree(out, ignore_errors=True)
    options = ["--public", "--title", study.title, "--out", out]
    if study.figures and not tiny:
        options.append("--figures")
    commands.show("report", f"reports/runs/study/{name}", *options)
    for path in (out / "report.html", *out.glob("figures/*.pdf")):
        path.unlink()


def working_folder(tiny: bool) -> Path:
    """The reports show the commands with relative paths, so a tiny study gets a root of its own."""
    if not tiny:
        return ROOT
    folder = commands.results_folder("study", tiny)
    shutil.copytree(ROOT / "bench" / "configs", folder / "bench" / "configs", dirs_exist_ok=True)
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    known = ", ".join(STUDIES)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"from {known}; default: all")
    parser.add_argument("--tiny", action="store_true", help=commands.TINY_HELP)
    arguments = parser.parse_args()
    names = arguments.names or list(STUDIES)
    if unknown := set(names) - STUDIES.keys():
        parser.error(f"no study is called {min(unknown)}; there are {known}")
    with chdir(working_folder(arguments.tiny)):
        if sets := _ON_PUBLISHED_DATA.intersection(names):
            require(*sorted(sets))
            write_all(Path("reports/runs/published"))
        for name in names:
            run(name, arguments.tiny)
        for name in names:  # last, or the runs would record a working tree that has changed
            publish(name, arguments.tiny)


if __name__ == "__main__":
    main()
