"""For which sizes a tuned setting holds."""

from collections import defaultdict
from collections.abc import Iterator

from icftosp.analysis.significance import Contrast
from icftosp.prose import listed
from icftosp.report.document import Table
from icftosp.report.wording import effect, interval, p_value, percent, rounded
from icftosp.tuning.gains import is_gain
from icftosp.tuning.tuner import Tuning

COST_NAMES = {
    "time": "Time (s)",
    "time_and_gap": "Cost (s)",
    "primal_integral": "Primal integral (s)",
}
_SIDES = "tuned", "default"


def size_findings(tuning: Tuning) -> str:
    by_size = tuning.test.gains.by_size
    if len(by_size) == 1:
        return f"That holds for {listed(by_size)}; no other size was tested."
    by_finding = defaultdict(list)
    for size, gain in by_size.items():
        by_finding[_finding(gain)].append(f"{size} ({_evidence(tuning, size)})")
    sentences = [f"{finding} {listed(sizes)}." for finding, sizes in by_finding.items()]
    return " ".join([*sentences, "No other size was tested."])


def _finding(gain: Contrast) -> str:
    if is_gain(gain):
        return "The gain holds for"
    if gain.effect <= 1:
        return "The default is as good or better for"
    if gain.enough:
        return "The gain may be chance for"
    return "There are too few instances to show the gain for"


def _evidence(tuning: Tuning, size: str) -> str:
    """Speed where every run is a proof, and otherwise the solutions too."""
    gain = tuning.test.gains.by_size[size]
    runs = tuning.test.runs
    runs = runs[(runs["size"] == size) & runs["role"].isin(_SIDES)]
    if runs["solved"].all() and tuning.state.measure != "primal_integral":
        return f"{rounded(gain.effect)} times as fast"
    tuned, default = runs.groupby("role")["primal_gap"].mean()[list(_SIDES)]
    return (
        f"{rounded(gain.effect)} times as good; {percent(tuned)} from the best known solution, "
        f"against {percent(default)}"
    )


def size_table(tuning: Tuning) -> Iterator[Table]:
    by_size = tuning.test.gains.by_size
    if len(by_size) < 2:
        return
    runs = tuning.test.runs
    rows = []
    for size, gain in by_size.items():
        comparisons = ["", "", ""], [effect(gain), interval(gain), p_value(gain)]
        for role, values, comparison in zip(_SIDES, gain.values[::-1], comparisons, strict=True):
            own = runs[(runs["size"] == size) & (runs["role"] == role)]
            solved = f"{own['solved'].sum()}/{len(own)}"
            cost = rounded(gain.scale.figures(values.mean()))
            rows.append([size, role, solved, percent(own["primal_gap"].mean()), cost, *comparison])
    cost = COST_NAMES[tuning.state.measure]
    headers = ["Size", "Setting", "Solved", "Gap", cost, "Times the tuned", "Interval", "p"]
    note = "The gap is the mean distance from the best known solution."
    yield Table("sizes", "By size", headers, rows, 2, note)
