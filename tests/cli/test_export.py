import json
import re

import pytest

from tests.oracle import PAPER

PAPERS_OPTIMUM = 276


@pytest.mark.parametrize("factor", [1, 1e9])
def test_an_exported_objective_in_the_stated_unit_is_the_profit(cli, tmp_path, factor):
    book = json.loads(PAPER.read_text())
    for order in book["orders"]:
        order["unit_profit"] *= factor
    (tmp_path / "book.json").write_text(json.dumps(book))
    said = cli("export", "book.json", "--formulation", "family", "--out", "m.mps").out
    stated = re.search(r"in units of (\S+):", said)
    assert bool(stated) == (factor != 1)

    import highspy

    highs = highspy.Highs()
    highs.silent()
    highs.readModel("m.mps")
    highs.run()
    unit = float(stated[1]) if stated else 1
    assert highs.getObjectiveValue() * unit == pytest.approx(PAPERS_OPTIMUM * factor)
