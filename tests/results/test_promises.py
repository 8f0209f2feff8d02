"""What a release has stored must open in every later one.

Never regenerate the format-1 and format-2 folders.
"""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import icftosp
import icftosp.plugin
from icftosp.analysis.table import COLUMNS
from icftosp.campaign.suite import stored_suite
from icftosp.problem.instance_file import instance_digest
from icftosp.results.folder import Folder
from tests.oracle import brute_force

FORMAT_1 = Path(__file__).parent / "format-1"
FORMAT_2 = Path(__file__).parent / "format-2"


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


def test_a_format_2_instance_and_its_folder_open_whole_and_keep_their_keys():
    book = icftosp.load_instance(FORMAT_2 / "floor.json")
    results = Folder(FORMAT_2 / "out").load()
    assert [record.run.key for record in results.records.values()] == list(results.records)
    (stored,) = stored_suite(results, results.manifests[0]).instances
    assert (stored.content, stored.id.digest, results.unreadable) == (
        book,
        instance_digest(book),
        [],
    )
    released = pd.read_csv(FORMAT_2 / "out" / "results.csv")
    runs = icftosp.load_results(FORMAT_2 / "out")
    assert set(released.columns) <= set(COLUMNS)
    kept = ["record", "contender", "status", "objective", "bound", "gap", "optimum", "verified"]
    pd.testing.assert_frame_equal(runs[kept], released[kept], check_dtype=False)
    assert set(runs["objective"].dropna()) == {brute_force(book)}


@pytest.mark.parametrize("folder", [FORMAT_1, FORMAT_2 / "out"], ids=["format 1", "format 2"])
def test_a_released_folder_reports_reruns_and_serves_as_a_baseline(cli, folder):
    shutil.copytree(folder, "old")
    assert cli("report", "old").code == 0
    assert cli("rerun", "old", "--out", "new").code == 0
    assert cli("compare", "old", "new", "--measure", "none").code == 0


def test_the_public_names_are_all_there():
    promised = {
        icftosp: "Change InputError Instance NoPlanError Order Plan Step Tester "
        "load_instance load_results load_solution run solve",
        icftosp.plugin: "DeclinedError Formulation Method Model ModelBuilder Monitor "
        "Outcome Proposal Rule Settings "
        "Solver chosen",
    }
    for module, names in promised.items():
        assert [getattr(module, name).__name__ for name in module.__all__] == names.split()
