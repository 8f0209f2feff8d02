"""Runs each page's commands in order, at small sizes, and follows its links.

A block marked `file=PATH` is written there first, and one marked `not-run` is left out.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.oracle import ROOT

PAGES = [ROOT / "README.md", ROOT / "reports" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?ms)^```(\w*) ?([^\n]*)\n(.*?)^```")
SMALL = {
    "instances.orders": "[4,5]",
    "instances.types": "[2]",
    "instances.count": 1,
    "limits.time": 2,
}


def steps(page):
    return [
        (language, mark, text)
        for language, mark, text in BLOCK.findall(page.read_text())
        if mark.startswith("file=") or (language in ("sh", "python") and mark != "not-run")
    ]


def shrunk(words):
    given = dict(word.split("=", 1) for word in words if "=" in word)
    if (
        words[0] not in ("run", "tune")
        or "experiment" in given
        or given.get("instances") in ("paper", "files", "python")
    ):
        return words
    small = SMALL | ({"tune.budget": 8} if words[0] == "tune" else {})
    return [word for word in words if word.split("=")[0] not in small] + [
        f"{key}={size}" for key, size in small.items()
    ]


def name(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", list(filter(steps, PAGES)), ids=name)
def test_its_commands_work(page, cli, monkeypatch):
    for folder in ("instances", "docs/example"):
        shutil.copytree(ROOT / folder, folder)
    for language, mark, text in steps(page):
        if mark.startswith("file="):
            (path := Path(mark.removeprefix("file="))).parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        elif language == "python":
            exec(text, {})
        else:
            for line in text.replace("\\\n", "").splitlines():
                program, *words = shlex.split(
                    line.replace("python bench/run.py", "icftosp run"), comments=True
                )
                if program.startswith("PYTHONPATH="):
                    monkeypatch.syspath_prepend(
                        Path(program.removeprefix("PYTHONPATH=")).absolute()
                    )
                    program, *words = words
                call = cli(*shrunk(words))
                assert (program, call.code) == ("icftosp", int(line.endswith("# exits 1"))), (
                    f"{line}\n{call.err}"
                )


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_its_links_lead_somewhere(page):
    for file, anchor in re.findall(
        r"\]\((?!https:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text())
    ):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text())
            assert anchor in [
                re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings
            ], file
