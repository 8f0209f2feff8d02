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


def test_it_replaces_no_file(cli, template):
    template.write_text("my orders")
    assert "exists already" in cli("template", template).err
    assert template.read_text() == "my orders"
