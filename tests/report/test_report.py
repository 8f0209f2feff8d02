import csv
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import icftosp
from icftosp.report.charts.styles import LineStyles
from icftosp.report.render.markdown import escape
from tests.oracle import PAPER
from tests.support import flat, record, stored

SCIP = "icftosp.solvers.scip.Scip"
NASTY = ["<script>", "=1+1", "a|b", "50%_x"]


@pytest.fixture
def report(cli, tmp_path):
    def report(records, *options):
        stored("out", records)
        result = cli("report", "out", *options)
        assert result.code == 0, result.err
        return (tmp_path / "out" / "report.md").read_text()

    return report


def race(count, **factors):
    return [
        record(f"i{n}", name, factor(n), orders=n + 1)
        for n in range(count)
        for name, factor in factors.items()
    ]


@pytest.mark.parametrize(
    ("records", "verdict"),
    [
        (
            race(10, a=lambda n: 3, b=lambda n: 6),
            "**Use a: the runner-up, b, takes 2.00 times as long (95% interval 2.00–2.00",
        ),
        (
            race(10, a=lambda n: 3 + n % 2, b=lambda n: 4.1 - n % 2, c=lambda n: 30),
            "**Too close to call between a and b.**",
        ),
        (race(5, a=lambda n: 1, b=lambda n: 50), "**Too few instances to name a winner"),
        (race(1, a=lambda n: 1, b=lambda n: 50), "**Too few instances to name a winner"),
        (race(3, a=lambda n: 1), "With one contender there is nothing to compare."),
        ([record(solver=name, status="time_limit") for name in "ab"], "Most runs stayed open"),
        ([record(status="skipped", message="too large")], "**Every run was skipped"),
        ([record(), record("i2", status="error", message="SIGSEGV")], "1 run crashed"),
        ([record(status="error", time=None)], "**No solver got through a run"),
        (
            [record(f"i{n}", limit=limit) for n in range(9) for limit in (5, 9)],
            "so no winner is named",
        ),
        ([record(status="infeasible")], "a solved 1 of 1 run"),
    ],
)
def test_the_verdict_says_what_the_data_says(report, records, verdict):
    text = report(records, "--figures", "--latex")
    assert verdict in text.split("## Ranking")[0]
    assert "nan" not in text.lower().split()


@pytest.mark.parametrize("time", [None, 0.01], ids=["before the solve call", "inside it"])
def test_a_solver_that_only_failed_to_start_is_not_slow(report, time):
    expired = [
        record(f"i{n}", "c", time, "error", orders=n + 1, message="License expired")
        for n in range(10)
    ]
    verdict = report([*race(10, a=lambda n: 3, b=lambda n: 6), *expired]).split("## Ranking")[0]
    assert "**Use a: the runner-up, b," in verdict
    assert "c failed to start or did nothing but crash, in 10 runs" in verdict
    summary = csv.DictReader(Path("out/summary.csv").read_text().splitlines())
    assert [row["contender"] for row in summary if row["sgm_time"]] == ["a", "b"]


def test_a_native_limit_on_one_solver_leaves_no_winner(report):
    limited = {"target": SCIP, "params": {"limits/nodes": 1}}
    runs = [record(f"i{n}", "scip", 1, orders=n + 1, **limited) for n in range(10)]
    text = report([*runs, *race(10, b=lambda n: 6)])
    assert "different limits, so no winner is named" in text
    assert "ran under a native limit of its own: limits/nodes=1" in text


def test_the_verdict_says_when_solvers_ran_under_other_settings_than_their_own(campaign, tmp_path):
    campaign("solver=cbc")
    assert "strategy=default gives those" in " ".join(campaign.last.out.split())
    assert "(development snapshot)" in (tmp_path / "out" / "report.md").read_text()
    campaign("strategy=default", out="own")
    assert "strategy=default gives those" not in " ".join(campaign.last.out.split())


def test_a_folder_with_no_finished_run_still_reports(cli, campaign, tmp_path):
    campaign()
    shutil.rmtree(tmp_path / "out" / "records")
    assert "No run has finished yet" in cli("report", "out").out


@pytest.mark.parametrize("instances", [1, 2, 3])
def test_a_few_instances_are_counted_in_whole_numbers(report, tmp_path, instances):
    report(race(instances, a=lambda n: 1 + n, b=lambda n: 2), "--figures")
    drawing = (tmp_path / "out" / "figures" / "solved.svg").read_text()
    ticks = re.findall(
        r">([^<>]+)</text>", drawing.partition("Y-axis")[2].partition(">Instances solved<")[0]
    )
    assert ticks == [str(count) for count in range(instances + 1)]


def test_figures_are_written_and_shown(report, tmp_path):
    text = report(race(8, a=lambda n: 1 + n, b=lambda n: 2), "--figures")
    for name in ("profile", "solved", "time-by-size", "ratios", "quality"):
        assert f"(figures/{name}.svg)" in text
        assert "<path" in (tmp_path / "out" / "figures" / f"{name}.svg").read_text()
        assert (tmp_path / "out" / "figures" / f"{name}.pdf").read_bytes().startswith(b"%PDF")


def test_the_performance_profile_holds_each_ratio_to_the_fastest(report, tmp_path):
    report(
        [
            *race(2, a=lambda n: [1, 8][n], b=lambda n: 2),
            record("i2", "a", 5),
            record("i2", "b", status="time_limit"),
        ]
    )
    page = (tmp_path / "out" / "report.html").read_text()
    points = json.loads(page.split('id="data">')[1].split("</script>")[0])["charts"]["profile"][
        "data"
    ]["values"]
    steps = {
        name: [(round(p["x"], 6), p["y"]) for p in points if p["contender"] == name]
        for name in "ab"
    }
    assert steps == {"a": [(1, 2), (4, 3), (4.8, 3)], "b": [(1, 1), (2, 2), (4.8, 2)]}


def test_shifts_are_settings_that_the_report_states(report):
    assert "shifted by 10 s" in report([record()], "--time-shift", "10")


def test_a_users_text_stays_text(report, tmp_path):
    names = [*NASTY, "[x]\\end{tabular}\n# *y*"]
    text = report(
        [record(name, solver=name, status="error", message=name) for name in names], "--latex"
    )
    out = tmp_path / "out"
    assert "<script>" not in text
    assert all(f"| {escaped} |" in text for escaped in ("&lt;script&gt;", "a\\|b", "50%\\_x"))
    assert "\n# *y*" not in text
    assert (out / "report.html").read_text().split('id="data"')[0].count("<script") == 1
    assert [row["instance"] for row in csv.DictReader((out / "results.csv").open())].count(
        "'=1+1"
    ) == 1
    assert set(icftosp.load_results(out)["instance"]) == set(names)
    latex = (out / "tables" / "failures.tex").read_text()
    assert all(
        piece in latex
        for piece in (r"50\%\_x", r"a\textbar{}b", r"\textless{}script", r"\textbackslash{}end\{")
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_tables_compile_and_fit_the_page(report, tmp_path):
    statuses = {
        "*a_1": "error",
        "[b]": "optimal",
        **{f"solver number {n}": "time_limit" for n in range(9)},
    }
    instances = [
        *NASTY,
        "a_very_long_name_with_no_space_anywhere_in_it",
        *(f"i{n}" for n in range(60)),
    ]
    runs = [
        record(name, solver, status=status)
        for name in instances
        for solver, status in statuses.items()
    ]
    report(runs, "--latex", "--measure", "time")
    tables = "".join(
        f"\\input{{{path}}}\\clearpage\n" for path in (tmp_path / "out" / "tables").iterdir()
    )
    own_float = "\\begin{table}\\caption{Mine}\\footnotesize\\input{out/tables/ranking}\\end{table}"
    (tmp_path / "all.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{booktabs}}"
        f"\\begin{{document}}{tables}{own_float}\\end{{document}}"
    )
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "all.tex"], capture_output=True, stdin=subprocess.DEVNULL
    )
    assert done.returncode == 0, done.stdout[-800:]
    assert not re.findall(rb"Overfull .*|Float too large.*", done.stdout)
    assert "Time on each instance" in (tmp_path / "all.aux").read_text()


def test_the_table_of_instances_has_the_best_in_bold(report, tmp_path):
    runs = [
        *race(2, a=lambda n: [1, 8][n], b=lambda n: 2),
        record("i2", "a", 5),
        record("i2", "b", 9, "time_limit"),
    ]
    text = report([*runs, record("i3", "b", 4)], "--latex")
    assert "| i3 |  | **4.00** |" in text
    assert "| i0 | **1.00** | 2.00 |\n| i1 | 8.00 | **2.00** |\n| i2 | **5.00** | (20.0%) |" in text
    assert (
        r"i1 & 8.00 & \textbf{2.00}" in (tmp_path / "out" / "tables" / "instances.tex").read_text()
    )
    assert (tmp_path / "out" / "report.html").read_text().count(' best">') == 4


@pytest.mark.parametrize("width", [60, 80, 113])
def test_the_terminal_fits_its_width_splits_no_word_and_ends_with_the_verdict(
    cli, monkeypatch, width
):
    monkeypatch.setenv("COLUMNS", str(width))
    names = "a_solver_with_a_long_name", "b"
    runs = [
        record(f"i{n}", name, time, nodes=1_234_567)
        for n in range(9)
        for name, time in zip(names, (1, 50), strict=True)
    ]
    stored(
        "out",
        [*runs, record("physical-n15-k4-s1-1", "b", status="error", message="a long story " * 9)],
    )
    out = cli("report", "out").out
    assert max(map(len, out.splitlines())) <= width
    assert {"1,234,567", "50.0×", "Relative", "physical-n15-k4-s1-1", names[0]} <= set(
        re.split(r"[;:]?\s+", out)
    )
    assert flat(out.split("\n\n")[-1]).startswith(f"Use {names[0]}")


def test_a_solver_keeps_its_hue_and_its_variants_differ_by_dash():
    alone = LineStyles.of({"x": SCIP})
    among = LineStyles.of({"a": "other", "x": SCIP, "y": SCIP})
    assert alone.colours["x"] == among.colours["x"] == among.colours["y"] != among.colours["a"]
    assert among.dashes["x"] != among.dashes["y"]


def test_markdown_leaves_harmless_text_readable():
    assert escape("time_limit, -5, 1.5 (x)") == "time_limit, -5, 1.5 (x)"


def test_merging_warns_of_other_machines_and_limits_and_pools_nothing(cli):
    stored("a", [record(time=1), record(solver="b")])
    stored(
        "b", [record(time=9, cpu="other"), record(solver="b", time=2), record(solver="b", limit=50)]
    )
    merged = cli("report", "a", "b", "--out", "c")
    assert all(
        text in merged.out
        for text in ("different CPUs", "different time limits", "more than one folder")
    )
    runs = icftosp.load_results("c")
    assert len(runs) == runs["contender"].nunique() == 4
    assert cli("report", "a", "b", "--out", "c").code == 0
    assert icftosp.load_results("c").equals(runs)


def test_a_retried_run_replaces_its_error_in_a_merged_folder(cli):
    for status, finished in (("error", "2026-01-01"), ("optimal", "2026-01-02")):
        stored("a", [record(status=status, finished=finished)])
        cli("report", "a", "--out", "c")
        assert list(icftosp.load_results("c")["status"]) == [status]


def test_a_merged_folder_stands_alone_and_a_public_one_tells_nothing_local(cli, campaign, tmp_path):
    campaign("instances=files", f"instances.paths=[{PAPER}]", out="a")
    stored("b", [record()])
    cli("report", "a", "b", "--out", "merged")
    shutil.rmtree("a")
    page = (tmp_path / "merged" / "report.html").read_text()
    assert all(
        text in page
        for text in ('"logs/', "secret-host", str(PAPER.parent), "Profit 276 from 14 of 15")
    )
    assert cli("report", "merged", "--out", "public", "--public").code == 0
    files = {path.name: path.read_text() for path in (tmp_path / "public").iterdir()}
    assert files.keys() == {"report.html", "report.md", "results.csv", "summary.csv"}
    assert not any(
        text in content
        for content in files.values()
        for text in ('"logs/', "secret-host", str(PAPER.parent))
    )


def test_table_4_is_printed_beside_the_published_one(campaign, tmp_path):
    runs = campaign("experiment=paper_table4")
    assert sorted(runs["node_limit"]) == [1000, 5000, 10000, 50000, 100000]
    text = (tmp_path / "out" / "report.md").read_text()
    assert "| The paper (CPLEX 7.5) | 267 in 2.781 s | 267 in 17.203 s |" in text
    assert "| HiGHS / family | 276 in " in text
    assert "older hardware" in text


def test_the_readings_of_model_files_stand_in_the_verdict_grouped(report):
    shared = [record(f"m{n}", notes=("it names no sense, and was minimised",)) for n in range(9)]
    single = [record(f"own{n}", notes=(f"column x{n} starts at 1",)) for n in range(6)]
    verdict = report([*single, *shared]).split("## Ranking")[0]
    assert "In reading m0, m1, m2, m3 and 5 more: it names no sense, and was minimised." in verdict
    assert "has 2 more notes" in verdict
    assert "| own5 | column x5 starts at 1 |" in verdict
