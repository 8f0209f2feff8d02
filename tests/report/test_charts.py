"""What the charts hold with many contenders, and with a method that gives no bound."""

import json
import re

import pytest

from icftosp.report.charts.styles import GREY, LineStyles
from tests.support import record, stored


def page_data(path):
    return json.loads(path.read_text().split('id="data">')[1].split("</script>")[0])


@pytest.mark.parametrize(("solvers", "variants"), [(3, 10), (1, 30), (30, 1), (1, 7), (2, 6)])
def test_no_two_named_lines_look_alike(solvers, variants):
    targets = {f"{n}/{k}": f"solver {n}" for n in range(solvers) for k in range(variants)}
    styles = LineStyles.of(targets)
    named = [name for name in targets if styles.colours[name] != GREY]
    looks = {(styles.colours[name], *styles.dashes[name]) for name in named}
    assert 6 <= len(named) == len(looks) <= 12


def test_of_thirty_contenders_the_leaders_stand_out_and_all_have_a_row(cli, tmp_path):
    slowness = {"a": 1, "b": 20, "c": 40}
    runs = [
        record(f"i{n}", solver, (n + 1) * (slowness[solver] + k) / 10, formulation=f"f{k}")
        for n in range(3)
        for solver in slowness
        for k in range(10)
    ]
    stored("out", runs)
    cli("report", "out", "--figures")

    def texts(chart):
        drawing = (tmp_path / "out" / "figures" / f"{chart}.svg").read_text()
        return set(re.findall(r">([^<>]+)</text>", drawing))

    named = {text for text in texts("solved") if " / " in text}
    assert named == {"a / f0", "a / f1", "a / f2", "a / f3", "b / f0", "c / f0"}
    assert "24 more are grey" in texts("solved")
    assert len([text for text in texts("ratios") if " / " in text]) == 29


def test_a_method_with_no_bound_has_no_gap_of_100_percent(cli, tmp_path):
    method = {"formulation": "none", "strategy": "none", "bound": None}
    runs = []
    for n in range(2):
        runs.append(record(f"i{n}", "a", status="time_limit", orders=n + 1))
        runs.append(record(f"i{n}", "search", status="unproved", orders=n + 1, **method))
    stored("out", runs)
    cli("report", "out")
    cli("history", "out", "out", "--out", "trend")

    report = page_data(tmp_path / "out" / "report.html")
    history = page_data(tmp_path / "trend" / "history.html")
    for chart in (report["charts"]["gap-by-size"], history["charts"]["gap"]):
        assert {point["contender"] for point in chart["data"]["values"]} == {"a"}
    assert {row[1]: row[6] for row in report["runs"]} == {"a": 0.2, "search": None}
    text = (tmp_path / "out" / "report.md").read_text()
    assert "| no bound |" in text
    assert "100.0%" not in text
