"""The regressions that gate_alarms.py plants in a copy of the project."""

from dataclasses import dataclass
from pathlib import Path

_SLOWDOWN = """

import time as _time


def _slowly(self, instance, build={name}.build):
    start = _time.perf_counter()
    model = build(self, instance)
    until = start + 1.3 * (_time.perf_counter() - start)
    while _time.perf_counter() < until:
        pass
    return model


{name}.build = _slowly
"""
_ROWS_SHUFFLED = """

_write_as_given = write_mps


def write_mps(model, path):
    import dataclasses

    rows = np.random.RandomState(model.matrix.nnz).permutation(len(model.row_lower))
    shuffled = dataclasses.replace(
        model,
        matrix=model.matrix[rows].tocsc(),
        row_lower=model.row_lower[rows],
        row_upper=model.row_upper[rows],
        row_names=model.row_names[rows],
    )
    _write_as_given(shuffled, path)
"""


@dataclass(frozen=True)
class Plant:
    file: str
    old: str | None
    """The text to replace, or None to add to the file's end."""
    new: str

    def planted_text(self, root: Path) -> str:
        text = (root / self.file).read_text()
        if self.old is None:
            return text + self.new
        assert text.count(self.old) == 1, f"{self.file} does not hold {self.old} once"
        return text.replace(self.old, self.new)


_FORMULATIONS = "src/icftosp/formulations"
_FAMILY = f"{_FORMULATIONS}/family.py"
_CLUSTER_ROWS = "_enter_clusters(model, own, _clusters(graph.changeover), arcs, entries, used)"

PLANTS = {
    "rows-shuffled": [Plant("src/icftosp/milp/mps_writer.py", None, _ROWS_SHUFFLED)],
    "row-removed": [
        Plant(_FAMILY, _CLUSTER_ROWS, "pass"),
        Plant(f"{_FORMULATIONS}/arc.py", 'model.rows("anyStart"', '# model.rows("anyStart"'),
    ],
    "bad-parameter": [
        Plant("configs/solver/scip.yaml", "params: {}", "params: {presolving: {maxrounds: 0}}"),
        Plant("configs/solver/highs.yaml", "params: {}", "params: {presolve: 'off'}"),
    ],
    "wrong-optimum": [
        Plant(_FAMILY, "upper=shop.capacity[tester]", "upper=0.9 * shop.capacity[tester]"),
        Plant(_FAMILY, "upper=shop.capacity[tester]", "upper=1.1 * shop.capacity[tester]"),
    ],
    "slow-build": [
        Plant(f"{_FORMULATIONS}/{name.lower()}.py", None, _SLOWDOWN.format(name=name))
        for name in ("Paper", "Arc", "Family")
    ],
}
"""By case. A case's plants take turns."""
