import json
from datetime import datetime

import openpyxl
import pytest

import icftosp
from tests.oracle import brute_force


@pytest.fixture
def template(cli, tmp_path):
    assert cli("template", "week.xlsx").code == 0
    return tmp_path / "week.xlsx"


def test_the_template_is_solved_as_it_is_with_no_warning(cli, template):
    plan = json.loads(cli("solve", template, "--json").out)
    assert plan["warnings"] == []
    assert plan["profit"] == pytest.approx(brute_force(icftosp.load_instance(template)))
    assert plan["sequence"][0]["start_time"].startswith("2026-12-21")


def test_its_dates_count_from_its_own_start_unless_the_option_gives_one(template):
    assert icftosp.load_instance(template).orders[0].due == 34 * 60
    later = icftosp.load_instance(template, start=datetime(2026, 12, 21, 10))
    assert later.orders[0].due == 32 * 60


def test_its_types_are_picked_from_the_setups(template):
    checks = openpyxl.load_workbook(template)["Orders"].data_validations.dataValidation
    (types,) = (check for check in checks if "C9" in check.sqref)
    assert (types.type, types.formula1) == ("list", "'Setups'!$A$2:$A$1001")


def test_its_layout_can_be_named_by_a_string_in_python(cli, template):
    assert cli("solve", template, "--save-layout", "layout.yaml").code == 0
    assert icftosp.load_instance(template, layout="layout.yaml") == icftosp.load_instance(template)


def changed(path, cells):
    book = openpyxl.load_workbook(path)
    for name, value in cells.items():
        book["Orders"][name] = value
    book.save(path)
    return path


def test_examples_that_are_left_among_real_orders_are_warned_of(cli, template):
    plan = json.loads(cli("solve", changed(template, {"A2": "SO1"}), "--json").out)
    (warning,) = plan["warnings"]
    assert "EXAMPLE-2, EXAMPLE-3 and EXAMPLE-4" in warning


def test_with_its_costs_left_blank_it_is_planned_by_revenue(template):
    path = changed(template, dict.fromkeys(["I2", "I3", "I4", "I5"]))
    with pytest.warns(UserWarning, match="the most revenue"):
        assert icftosp.load_instance(path).orders[0].profit == 15000 * 0.25


def test_it_replaces_no_file(cli, template):
    template.write_text("my orders")
    assert "exists already" in cli("template", template).err
    assert template.read_text() == "my orders"
