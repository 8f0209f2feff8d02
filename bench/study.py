"""`make study`: runs the campaigns behind reports/, and publishes each. It resumes. Run nothing else meanwhile."""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

from bench.measuring import ROOT
from bench.published import DATA, write_all

OWN_CONFIGS = "--config-dir", "bench/configs"
# A tuned setting has its own branching and node rules, and CP-SAT has none, so these take no strategy.
TUNED = *OWN_CONFIGS, "solver=[cbc_tuned,scip_tuned,highs_tuned,cpsat]", "strategy=default"
STUDIES = {
    "strategies": ("Default, the paper's and tuned settings on 11 to 15 orders", [(), TUNED]),
    "beyond": ("Default, the paper's and tuned settings on 18 to 30 orders", [(), TUNED]),
    "scale": ("Formulations and scale", [()]),
    "cesaret": ("Dates: the instances of Cesaret, Oğuz and Salman (2012)", [OWN_CONFIGS]),
    "chao": ("Several testers: the instances of Chao, Golden and Wasil (1996)", [OWN_CONFIGS]),
    "paper": ("The paper's example and its Table 4", [()]),
}
"""By name: the report's title, and what each of its campaigns adds to `experiment=study_NAME`."""


def icftosp(*arguments: object) -> None:
    subprocess.run([sys.executable, "-m", "icftosp", *map(str, arguments)], check=True)


def publish(name: str, title: str) -> None:
    """The page and the PDF figures are left out: they are ten times the size of the rest."""
    out = Path("reports", name)
    shutil.rmtree(out, ignore_errors=True)
    figures = (
        [] if name == "paper" else ["--figures"]
    )  # 30 lines for one instance show less than its table
    icftosp(
        "report", f"reports/runs/study/{name}", "--public", *figures, "--title", title, "--out", out
    )
    for path in (out / "report.html", *out.glob("figures/*.pdf")):
        path.unlink()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"from {', '.join(STUDIES)}; default: all"
    )
    names = parser.parse_args().names or list(STUDIES)
    if unknown := set(names) - STUDIES.keys():
        parser.error(f"no study is called {min(unknown)}")
    if {"cesaret", "chao"} & set(names) and not DATA.is_dir():
        parser.error(
            f"cesaret and chao need the published instances in {DATA}; name the other studies"
        )
    os.chdir(ROOT)
    if DATA.is_dir():
        write_all(Path("reports/runs/published"))
    for name in names:
        for overrides in STUDIES[name][1]:
            icftosp("run", f"experiment=study_{name}", *overrides, f"out=reports/runs/study/{name}")
    for name in names:  # last, or the runs would record a working tree that has changed
        publish(name, STUDIES[name][0])
