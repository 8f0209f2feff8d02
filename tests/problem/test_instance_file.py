import json

import pytest

from icftosp.errors import InputError
from icftosp.problem.instance_file import MAX_FILE_MB, read_instance, write_instance
from tests.oracle import PAPER, make_instance

BREAKAGES = {
    r"orders\[2\].type: unknown type '9'": lambda data: data["orders"][2].update(type="9"),
    r"setup\[1\]: 5 entries for 6 types": lambda data: data["setup"][1].pop(),
    "setup: 5 rows for 6 types": lambda data: data["setup"].pop(),
    r"orders\[1\].id: duplicate id '1'": lambda data: data["orders"][1].update(id="1"),
    r"orders\[0\].unit_profit: .*finite": lambda data: data["orders"][0].update(
        unit_profit=float("nan")
    ),
    r"orders\[3\].unit_time: .*greater than or equal to 0": lambda data: data["orders"][3].update(
        unit_time=-1
    ),
    r"orders\[0\].lotsize: no such key": lambda data: data["orders"][0].update(
        lotsize=data["orders"][0].pop("lot_size")
    ),
    "initial: unknown type 'warm'": lambda data: data.update(initial="warm"),
    "capacity: .*valid number": lambda data: data.update(capacity=True),
    "types: duplicate type '1'": lambda data: data["types"].append("1"),
    "format: 4 is not format 1, 2 or 3": lambda data: data.update(format=4),
}


@pytest.mark.parametrize("message", BREAKAGES)
def test_a_broken_instance_is_refused_with_file_place_and_cause(tmp_path, message):
    data = json.loads(PAPER.read_text())
    BREAKAGES[message](data)
    (path := tmp_path / "broken.json").write_text(json.dumps(data))
    with pytest.raises(InputError, match=f"broken.json: {message}"):
        read_instance(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{\n"a": }', "line 2, column 6"),
        ("[]", "expected a JSON object"),
        ('{"a": 1, "a": 2}', "appears twice"),
    ],
)
def test_text_that_is_no_instance_is_refused(tmp_path, text, message):
    (path := tmp_path / "x.json").write_text(text)
    with pytest.raises(InputError, match=message):
        read_instance(path)


def test_remarks_and_quoted_numbers_change_nothing(tmp_path):
    text = PAPER.read_text().replace('"lot_size": 1', '"lot_size": "1", "customer": "X"')
    (path := tmp_path / "x.json").write_text(
        text.replace('"capacity": 120', '"capacity": "120", "remark": 5'), "utf-16"
    )
    assert read_instance(path) == read_instance(PAPER)


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (path := tmp_path / "x.json").open("wb") as file:
        file.truncate((MAX_FILE_MB << 20) + 1)
    with pytest.raises(InputError, match="larger than the limit"):
        read_instance(path)


def test_an_instance_survives_writing_and_reading(tmp_path):
    instance = make_instance([[0.1, 2], [1e-7, 0]], [(1, 1 / 3, -2.5)], 7.25, name='測試 "x"')
    write_instance(instance, tmp_path / "x.json")
    assert read_instance(tmp_path / "x.json") == instance
