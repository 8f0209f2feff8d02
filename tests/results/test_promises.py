"""What a release has stored must open in every later one. Never regenerate the format-1 folder."""

import shutil
from pathlib import Path

import icftosp
import icftosp.plugin
from icftosp.analysis.table import COLUMNS
from icftosp.campaign.suite import stored_suite
from icftosp.results.folder import Folder

FORMAT_1 = Path(__file__).parent / "format-1"


def test_a_format_1_folder_opens_whole_and_keeps_its_keys():
    results = Folder(FORMAT_1).load()
    assert not results.unreadable
    assert {name: record.run.key for name, record in results.records.items()} == {
        name: name for name in results.records
    }
    (manifest,) = results.manifests
    assert stored_suite(results, manifest).instances[0].content.capacity == 120
    runs = icftosp.load_results(FORMAT_1)
    assert list(zip(runs["solver"], runs["objective"], runs["optimum"], strict=True)) == [
        ("exact", 276, 276),
        ("highs", 276, 276),
    ]
    assert set((FORMAT_1 / "results.csv").read_text().splitlines()[0].split(",")) <= set(COLUMNS)


def test_a_format_1_folder_reports_reruns_and_serves_as_a_baseline(cli):
    shutil.copytree(FORMAT_1, "old")
    assert cli("report", "old").code == 0
    assert cli("rerun", "old", "--out", "new").code == 0
    assert cli("compare", "old", "new", "--measure", "none").code == 0


def test_the_public_names_are_all_there():
    promised = {
        icftosp: "InputError Instance NoPlanError Order Plan Step Tester load_instance load_results run solve",
        icftosp.plugin: "DeclinedError Formulation Method Model ModelBuilder Monitor Outcome Proposal Rule Settings "
        "Solver chosen",
    }
    for module, names in promised.items():
        assert [getattr(module, name).__name__ for name in module.__all__] == names.split()
