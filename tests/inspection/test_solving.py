import highspy
import pytest

from icftosp.inspection.solving import solve
from tests.inspection.models import from_text


@pytest.mark.parametrize(("unit", "is_kept"), [(1, True), (1e-9, False), (1e9, False)])
def test_only_costs_of_an_odd_size_are_scaled(tmp_path, monkeypatch, unit, is_kept):
    seen = []
    run = highspy.Highs.run

    def watched_run(highs):
        seen.append(list(highs.getLp().col_cost_))
        return run(highs)

    monkeypatch.setattr(highspy.Highs, "run", watched_run)
    model = from_text(tmp_path, f"max; {70 * unit} x + {90 * unit} y; st; r: x + y <= 1")
    assert solve(model, 60).x.tolist() == [0, 1]
    assert (seen == [[70 * unit, 90 * unit]]) == is_kept
